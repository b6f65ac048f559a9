# SPDX-License-Identifier: MIT
# shellcheck shell=sh
# The README's first command, by a new user who has sudo.
useradd --create-home newcomer
echo 'newcomer ALL=(ALL) NOPASSWD: ALL' >/etc/sudoers.d/newcomer
cp -r /src /home/newcomer/pixelwire
chown -R newcomer: /home/newcomer

start=$(date +%s)
runuser -l newcomer -c 'cd pixelwire && make demo'
echo "make demo took $(($(date +%s) - start)) s"
cd /home/newcomer/pixelwire/build/demo || exit
cp capture.png panel.png matrix.png demo.gif /out
