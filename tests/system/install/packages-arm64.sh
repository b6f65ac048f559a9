# SPDX-License-Identifier: MIT
# shellcheck shell=sh source-path=SCRIPTDIR
# Cross-builds the packages that the lab can run.
cd /src || exit
. tests/system/install/common.sh

dpkg --add-architecture arm64
apt-get -qq update
apt-get -qq --no-install-recommends build-dep -a arm64 . >/dev/null
install crossbuild-essential-arm64 lintian fakeroot
tools/install/build-packages -a arm64 --build-profiles=cross
cp build/deb/*.deb /out
