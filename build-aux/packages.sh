# shellcheck shell=bash
# Finds out which packages are missing, and installs them with apt or dnf. Sourced by quickstart and
# by CI. A requirement is "TEST APT_PACKAGE DNF_PACKAGE", where TEST is bin:PROGRAM, pc:MODULE,
# h:HEADER, py:MODULE, or deb: for a Debian package by its name.

is_present() {
    local name=${1#*:}
    case $1 in
    bin:*) command -v "$name" ;;
    pc:*) pkg-config --exists "$name" ;;
    h:*) echo "#include <$name>" | ${CC:-cc} -E -x c - ;;
    py:*) /usr/bin/python3 -c "import $name" ;;
    deb:*) [[ $(dpkg-query -W -f '${db:Status-Status}' "$2") == installed ]] ;;
    esac >/dev/null 2>&1
}

package_manager() {
    if command -v apt-get >/dev/null; then
        echo apt-get
    elif command -v dnf >/dev/null; then
        echo dnf
    fi
}

# missing_packages REQUIREMENT...: prints their names for this system, one a line.
missing_packages() {
    local requirement test apt dnf
    for requirement; do
        read -r test apt dnf <<<"$requirement"
        is_present "$test" "$apt" && continue
        if [[ $(package_manager) == dnf ]]; then echo "$dnf"; else echo "$apt"; fi
    done | sort -u
}

as_root() {
    if [[ $(id -u) == 0 ]]; then "$@"; else sudo "$@"; fi
}

# Whether as_root could work without waiting for a password that nobody can type.
can_install() {
    [[ -n $(package_manager) ]] || return 1
    [[ $(id -u) == 0 ]] && return 0
    command -v sudo >/dev/null && { [[ -t 0 ]] || sudo -n true 2>/dev/null; }
}

# Prints those of the packages that this system's archive has.
packaged() {
    local package
    for package; do
        if [[ $(package_manager) == dnf ]]; then
            dnf -q info "$package" >/dev/null 2>&1 || continue
        else
            [[ $(LC_ALL=C apt-cache policy "$package") == *'Candidate: '[0-9]* ]] || continue
        fi
        echo "$package"
    done
}

refresh_package_lists() {
    [[ $(package_manager) == apt-get && -z ${package_lists_are_fresh:-} ]] || return 0
    package_lists_are_fresh=yes
    echo "Running: apt-get update"
    as_root apt-get update -qq || true # one dead source need not stop the install
}

install_packages() {
    (($#)) || return 0
    local command=(dnf install -y)
    if [[ $(package_manager) == apt-get ]]; then
        command=(env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends)
    fi
    echo "Running as root: $(package_manager) install $*"
    as_root "${command[@]}" "$@" >/dev/null
}

# Red Hat's family keeps gnuplot and several headers in repositories that are off by default.
advise_repositories() {
    local ID='' ID_LIKE='' VERSION_ID='' crb=crb
    # shellcheck source=/dev/null
    read -r ID VERSION_ID ID_LIKE < <(. "${OS_RELEASE:-/etc/os-release}" 2>/dev/null &&
        echo "${ID:--} ${VERSION_ID:--} $ID_LIKE") || true
    local major=${VERSION_ID%%.*}
    [[ " $ID $ID_LIKE " == *' rhel '* ]] || return 0
    echo 'Some of them come from CRB and EPEL. As root, enable those with:'
    if [[ $ID == rhel ]]; then
        echo "  subscription-manager repos --enable codeready-builder-for-rhel-$major-$(uname -m)-rpms"
        echo "  and the package epel-release of the Fedora project"
    else
        [[ $major != 8 ]] || crb=powertools
        echo "  dnf install epel-release dnf-plugins-core && dnf config-manager --set-enabled $crb"
    fi
}

# require REQUIREMENT...: fails, with the list, if it cannot install what is missing.
require() {
    local missing
    mapfile -t missing < <(missing_packages "$@")
    ((${#missing[@]})) || return 0
    echo "Missing packages: ${missing[*]}"
    if can_install && refresh_package_lists && install_packages "${missing[@]}"; then
        return 0
    fi
    echo "Install these packages, or your system's equivalents, and try again: ${missing[*]}" >&2
    advise_repositories >&2
    return 1
}

# prefer REQUIREMENT...: installs what it can, and goes on without the rest.
prefer() {
    local missing
    mapfile -t missing < <(missing_packages "$@")
    ((${#missing[@]})) || return 0
    echo "Missing optional packages: ${missing[*]}"
    if can_install; then
        refresh_package_lists
        mapfile -t missing < <(packaged "${missing[@]}")
        install_packages "${missing[@]}" || true
    fi
    mapfile -t missing < <(missing_packages "$@")
    ((${#missing[@]})) || return 0
    echo "Going on without: ${missing[*]}"
    advise_repositories
}
