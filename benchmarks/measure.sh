# shellcheck shell=bash
# What the benchmarks share. They set `scratch` to a temporary folder.
: "${scratch:?}"

# Prints the least wall time in milliseconds of so many runs, and the last run's peak memory in MB.
measure() {
  local runs=$1 best='' start took
  shift
  for _ in $(seq "$runs"); do
    start=$(date +%s%N)
    env time -f %M -o "$scratch/memory" "$@" >"$scratch/log" 2>&1 || { cat "$scratch/log" >&2; return 1; }
    took=$((($(date +%s%N) - start + 500000) / 1000000))
    if [ -z "$best" ] || [ "$took" -lt "$best" ]; then best=$took; fi
  done
  echo "$best $(($(cat "$scratch/memory") / 1024))"
}

ratio() { awk -v a="$1" -v b="$2" 'BEGIN { printf "%.1f", a / (b > 0 ? b : 1) }'; }
