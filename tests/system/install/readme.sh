# SPDX-License-Identifier: MIT
# shellcheck shell=sh
# The README's commands and the lint, by a new user who has sudo.
useradd --create-home newcomer
echo 'newcomer ALL=(ALL) NOPASSWD: ALL' >/etc/sudoers.d/newcomer
cp -r /src /home/newcomer/pixelwire
chown -R newcomer: /home/newcomer

failed=
for goal in demo test lint; do
	start=$(date +%s)
	runuser -l newcomer -c "cd pixelwire && make $goal" || failed="$failed $goal"
	echo "make $goal took $(($(date +%s) - start)) s"
done
test -z "$failed"
cd /home/newcomer/pixelwire/build/demo || exit
cp capture.png panel.png matrix.png demo.gif /out
