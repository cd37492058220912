#!/bin/sh
# Plans one map, and saves plan.json, plan.csv and plan.svg in the current folder.
#
#     examples/plan.sh 0.8 map.yaml map.pgm
#
# Needs curl and jq. OARP_URL names the service, and OARP_KEY holds a key if it needs one.
set -eu

[ $# -ge 2 ] || { echo "usage: $0 TOOL_WIDTH MAP_FILE..." >&2; exit 2; }
url=${OARP_URL:-http://127.0.0.1:8080}
tool_width=$1
shift

# Prints the answer. On a refusal, prints its cause instead, and fails.
call() {
    path=$1
    shift
    if answer=$(curl --silent --show-error --fail-with-body "$url$path" \
        ${OARP_KEY:+--oauth2-bearer "$OARP_KEY"} "$@"); then
        printf '%s\n' "$answer"
    else
        printf '%s' "$answer" | jq -r .detail >&2
        return 1
    fi
}

field() { printf '%s' "$1" | jq -r "$2"; }

for file; do
    shift
    set -- "$@" --form "file=@\"$file\""
done
map=$(call /v1/maps "$@")
field "$map" '.warnings[] | "warning: " + .detail' >&2

request=$(field "$map" "{map_id: .id, robot: {tool_width: $tool_width}}")
job=$(call /v1/jobs --data "$request")
id=$(field "$job" .id)
while [ "$(field "$job" .finished_at)" = null ]; do
    job=$(call "/v1/jobs/$id" --header 'Prefer: wait=30')
done
if [ "$(field "$job" .state)" != succeeded ]; then
    field "$job" '.error.detail // "The job was cancelled."' >&2
    exit 1
fi

for format in json csv svg; do
    call "/v1/jobs/$id/plan?format=$format" > "plan.$format"
done
jq -r '.warnings[] | "warning: " + .detail' plan.json >&2
jq .summary plan.json
echo "See it at $url/#/jobs/$id" >&2
