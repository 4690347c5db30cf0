# shellcheck shell=bash
# Programs that bring tools of their own, tracers and sanitizers, and a glibc that lacks functions.
# shellcheck source=tests/preload/lib.sh
. "$SOURCE_DIR/tests/preload/lib.sh"

# LeakSanitizer needs ptrace for itself, and fails if the sampler holds a thread just then.
export LSAN_OPTIONS=detect_leaks=0

under() { timeout 100 lockscale exec --lock "$1" -- "${@:2}"; }

# A tracer that uses dlvsym may be in the program, or in a library that hides glibc's names or not.
echo 'TRACER { global: next_is_after_the_caller; };' >tracer.map
build hiding.so -shared -fPIC "$fixtures/tracer.c"
build unhidden.so -shared -fPIC -DUNHIDDEN -DVERSIONED -Wl,--version-script=tracer.map "$fixtures/tracer.c"
traps=("$fixtures"/traps*.c)
build traps "${traps[@]}"
build inside "${traps[@]}" "$fixtures/tracer.c"
build beside "${traps[@]}" -Dpthread_cond_wait=traced_cond_wait "$PWD/unhidden.so"
traced() {
    exits 0 "$@" signals_are_not_lost exclusion
    has out 'traced a wait'
}
for lock in tuned mcs-park; do
    traced under "$lock" ./inside
    traced under "$lock" ./beside
    TRACER_OPENS=1 traced under "$lock" ./inside
    LD_PRELOAD=$PWD/hiding.so traced under "$lock" ./traps
done

build clock-waits "$fixtures/clock_waits.c" "$SOURCE_DIR"/bench/preload/{clocks,glibc}.c \
    "$SOURCE_DIR/locks/sync/futex.c" -Wl,--wrap=dlsym -ldl
exits 0 timeout 100 ./clock-waits

# gcc loads its sanitizers as libraries, and clang links them into the program. A shell stands between
# lockscale and the program, so that nothing can be learnt from the program's file.
race() { lockscale run --force -o r.json --lock tuned --rounds 1 -- "$@"; }
build_plugins
for compiler in gcc clang; do
    has_tool "$compiler" || continue
    for sanitizer in address thread; do
        program=$compiler-$sanitizer
        if ! CC=$compiler build "$program" -fsanitize=$sanitizer "$fixtures/sanitized.c" || ! "./$program"; then
            lacking "a working -fsanitize=$sanitizer for $compiler" 'gcc or libclang-rt-dev' || continue
        fi
        exits 0 under mcs-park sh -c "./$program"
        has out '400 turns'
        if [[ $sanitizer == address ]]; then
            [[ ! -s err ]] || fail "$program complains"
            exits 0 race sh -c "./$program"
            holds r.json '.cases[1].trials[0].metrics.replaced_acquisitions >= 400'
            exits 0 lockscale exec --plugin plugins.so --lock monitor -- "./$program" # it allocates
        else
            [[ $(<err) == "lockscale: warning: $program was built with ThreadSanitizer, so it keeps its own locks" ]] ||
                fail "$program has no warning, or more"
            exits 0 race sh -c "./$program"
            holds r.json '.cases[1] | .status == "skipped" and (.reason | test("built with ThreadSanitizer"))'
        fi
        exits 0 timeout 100 lockscale profile --format json -- "./$program"
        holds out 'any(.locks[]; .acquisitions >= 400)'
        lacks err Sanitizer

        # The sanitizer still finds what it should, and still gets the user's options.
        ASAN_OPTIONS=exitcode=9:symbolize=0 TSAN_OPTIONS=exitcode=9:symbolize=0 exits 9 under tuned "./$program" faulty
        has err "${sanitizer^}Sanitizer: "
    done
done
