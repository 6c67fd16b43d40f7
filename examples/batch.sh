#!/bin/sh
# The same reform for several specs at once. Usage: batch.sh [SPEC...]
# Each run gets its own folder under outputs/, so they can run side by side.
[ $# -gt 0 ] || set -- helsinki milwaukee ontario

runs=""
for spec in "$@"; do
    housing welfare "$spec" --quiet &
    runs="$runs $!"
done

failed=0
for run in $runs; do
    wait "$run" || failed=$?    # 2: bad input, 3: no solution
done

grep -H '^welfare_gain,' outputs/*-welfare*/results.csv
exit "$failed"
