#!/usr/bin/env bash
# Proves batch.sbatch on a real one-node Slurm. It is no part of the default tests:
# it needs root and Debian's slurm-wlm, munge and iproute2.
#
#   sudo examples/batch/slurm_test.sh [TABLE]     # synthetic basins without a table
#
# The cluster has its own configuration, key and state in a temporary folder. It
# runs in namespaces of its own, so loopback is the only network that it sees and
# no daemon outlives the script.
set -euo pipefail

if [ "${1:-}" != --inside ]; then
	here=$(cd "$(dirname "$0")" && pwd)
	work=$(mktemp -d)
	trap 'rm -rf "$work"' EXIT
	chmod 755 "$work" # munged insists that its socket can be reached
	go -C "$here" build -o "$work/batch" .
	cp "$here/batch.sbatch" "$work"
	timeout --foreground --signal=KILL 600 unshare --net --uts --pid --mount-proc --kill-child \
		bash "$here/slurm_test.sh" --inside "$work" ${1:+"$(realpath "$1")"}
	exit
fi

cd "$2"
flags=(-model gr4j -budget 2000 ${3:+-in "$3"})
fail() {
	echo "FAIL: $*"
	tail -n 15 ./*.log ./*.out 2>/dev/null || true
	exit 1
}
await() {
	local deadline=$((SECONDS + 30))
	while [ "$SECONDS" -lt "$deadline" ]; do
		eval "$1" 2>/dev/null && return
		sleep 0.2
	done
	fail "gave up waiting for: $1"
}

ip link set lo up
ip address add 127.0.0.2/8 dev lo # Slurm resolves no name while 127.0.0.1 is the only address
hostname localhost
unset "${!SLURM_@}" "${!SBATCH_@}"
export SLURM_CONF=$PWD/slurm.conf
mkdir state spool
cat >slurm.conf <<CONF
ClusterName=freshet
SlurmctldHost=localhost(127.0.0.1)
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=root
AuthType=auth/munge
AuthInfo=socket=$PWD/munge.socket
StateSaveLocation=$PWD/state
SlurmdSpoolDir=$PWD/spool
SlurmctldPidFile=$PWD/slurmctld.pid
SlurmdPidFile=$PWD/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2
PartitionName=test Nodes=localhost Default=YES
CONF

mungekey --create --keyfile="$PWD/munge.key"
munged --foreground --key-file="$PWD/munge.key" --socket="$PWD/munge.socket" \
	--pid-file="$PWD/munged.pid" --seed-file="$PWD/munged.seed" --origin=127.0.0.1 2>munged.log &
await '[ -S munge.socket ]'
slurmctld -D 2>slurmctld.log &
slurmd -D 2>slurmd.log &
await '[ "$(sinfo -h -o %t)" = idle ]'
listening=$(ss -Hltn | awk '{print $4}' | xargs)
[[ $listening =~ ^(127\.0\.0\.1:[0-9]+ ?)+$ ]] || fail "listening on $listening"
echo "$(slurmd -V) is up on $listening"

./batch "${flags[@]}" -out alone >alone.out
basins=$(find alone -name '*.json' | wc -l)
submit() { sbatch --parsable --array=0-2 --output="$1-%a.out" "${@:2}" batch.sbatch ./batch "${flags[@]}" -out array; }
count() { cat "$1"-*.out | grep -c " $2\$" || true; }

# Kill an array in mid-calibration, as a node failure would.
job=$(submit killed)
until [ -n "$(find array -name '*.journal' -size +8k 2>/dev/null)" ]; do
	[ -z "$(find . -name 'killed-2.out' -size +0)" ] || fail "the array ended before it could be killed"
	sleep 0.01
done
scancel --full --signal=KILL "$job"
scancel "$job"
await '[ -z "$(squeue -h)" ]'
done_before=$(find array -name '*.json' | wc -l)
echo "killed an array with $done_before of $basins basins done and $(find array -name '*.journal' | wc -l) in their journals"
[ "$done_before" -lt "$basins" ] || fail "the kill came too late"

submit resumed --wait >/dev/null || fail "a task of the second array failed"
[ "$(count resumed calibrated)" -eq $((basins - done_before)) ] || fail "the second array did not do just what was left"
diff -r --exclude='.freshet-*' --exclude='*.journal' alone array || fail "the array's results differ from those of one process"
echo "a second array finished the rest, byte for byte as one process does"

submit again --wait >/dev/null || fail "a task of the third array failed"
[ "$(count again skipped)" -eq "$basins" ] || fail "the third array repeated work"
echo "a third array skipped all $basins"

scontrol shutdown
echo PASS
