#!/usr/bin/env bash
# Measures everything in docs/figures.md, and writes each result into a file or folder of OUT.
# It takes over an hour on two cores, and the machine must be idle. Run it again to resume.
set -euo pipefail
if [ $# -ne 2 ]; then
  echo "usage: $0 PUBLIC OUT, where PUBLIC is what \`seqbench fetch\` wrote" >&2
  exit 2
fi
mkdir -p "$2"
public=$(realpath "$1") out=$(realpath "$2")
cd "$(dirname "$0")/.."
export PATH="$PWD/target/release:$PATH"

# Keeps what a command prints, once it has succeeded.
measure() {
  local result="$out/$1.txt"
  shift
  if [ ! -e "$result" ]; then
    echo "$*"
    "$@" > "$result.part"
    mv "$result.part" "$result"
  fi
}

compare() {
  measure "$1" seqbench compare --out "$out/$1" --jobs 2 "${@:2}"
}

compare public "$public" --timeout 5
measure why3 python3 experiments/why3.py --bin target/release --work "$out/why3" --own-driver \
  --z3 debian=/usr/bin/z3 --z3 pypi=z3
measure why3-unseen python3 experiments/why3.py --bin target/release --work "$out/why3" --seed 3 --z3 pypi=z3
measure growth python3 experiments/growth.py --bin target/release --peer z3 --seconds 5
compare problems --timeout 1
compare backends problems/{regular,wordeq} --timeout 1 --solvers seqsolve,product,wordeq,register
compare strategies problems/{small,hard}-equations --timeout 0.5 \
  --solvers seqsolve,nielsen,recompression,pure-recompression
compare e-graph problems/{rewriting,regular,transducer,quantified,everyday} --timeout 1 \
  --solvers seqsolve,no-simplify --repeat 3
measure python python3 python/benchmark.py
measure ticks python3 experiments/ticks.py --timeout 0.3 problems "$public"/verifiers/{dafny,verus}
measure second-checker python3 certs/differential.py --timeout 1 problems "$public"
measure forgeries python3 certs/differential.py --timeout 0.3 --forgeries 10 --sample 100 problems
measure paper seqbench paper --sizes 9,16,32,64 --out "$out/paper"
measure scaling seqbench scaling --out "$out/paper"
