# The median of a list, and its 95% interval from order statistics.
def interval: sort | length as $n | ([($n / 2 - 0.98 * ($n | sqrt) - 0.5 | floor), 0] | max) as $k
    | map(. * 100 | round / 100) | "\(.[$n / 2 | floor]) (\(.[$k]) to \(.[$n - 1 - $k]))";
