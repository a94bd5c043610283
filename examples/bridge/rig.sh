# Starts Mosquitto and bridges on loopback, and ends them with the script that sources this.
# shellcheck shell=bash

root=$(realpath "$(dirname "${BASH_SOURCE[0]}")/../..")
PATH=$PATH:/usr/sbin
for program in mosquitto mosquitto_pub mosquitto_sub; do
    command -v "$program" >/dev/null || { echo "error: $program is missing; on Debian: apt install mosquitto mosquitto-clients" >&2 && exit 1; }
done
if [[ -z ${LDPACK-} ]]; then
    cargo build --quiet --release --manifest-path "$root/Cargo.toml" -p ldpack-cli
    LDPACK=${CARGO_TARGET_DIR:-$root/target}/release/ldpack
fi
work=$(mktemp -d)
export LDPACK_REGISTRY=$work/registry
trap '{ jobs -p | xargs -r kill -KILL; wait; } 2>/dev/null; rm -rf "$work"' EXIT

listens() { (: <>"/dev/tcp/127.0.0.1/$1") 2>/dev/null; }

# Runs a command until it succeeds, for two minutes at most.
await() {
    local -i deadline=SECONDS+120
    until "$@"; do
        ((SECONDS < deadline)) || { echo "error: gave up waiting for: $*" >&2 && cat "$work"/*.log >&2 && exit 1; }
        sleep 0.02
    done
}

free_port() {
    local -i port
    while port=20000+RANDOM%10000 && listens "$port"; do :; done
    echo "$port"
}

# start_broker PORT; its process id is then $!
start_broker() {
    printf '%s\n' "listener $1 127.0.0.1" "allow_anonymous true" "max_queued_messages 1000000000" \
        "max_inflight_messages 256" "set_tcp_nodelay true" >"$work/$1.conf"
    mosquitto -c "$work/$1.conf" 2>/dev/null &
    await listens "$1"
}

# count METRICS_PORT SERIES
count() {
    (exec 3<>"/dev/tcp/127.0.0.1/$1" && printf 'GET /metrics HTTP/1.0\r\n\r\n' >&3 && cat <&3) 2>/dev/null |
        awk -v series="ldpack_bridge_$2" '$1 == series || index($1, series "{") == 1 { sum += $2 } END { printf "%.0f\n", sum }' || true
}

# has METRICS_PORT SERIES COUNT
has() { (($(count "$1" "$2") >= $3)); }

# start_bridge METRICS_PORT ARGUMENTS...; its process id is then $!
start_bridge() {
    "$LDPACK" bridge "${@:2}" --metrics "127.0.0.1:$1" 2>"$work/$1.log" &
    await has "$1" healthy 1
}
