#!/usr/bin/env bash
# make.sh PROGRAM: makes this folder's files with a build of release 0f6d8fb. A batch's records hold absolute paths,
# so the work is done in one fixed folder, where the tests put the files again.
set -euo pipefail
sargpu=$(realpath "$1")
here=$(cd "$(dirname "$0")" && pwd)
work=/tmp/sargpu-first-release
rm -rf $work && mkdir $work && cd $work
cp -r "$here/../../../../data" .

{
    $sargpu convert data/head.h5 --resolution 6 -o fields.h5
    $sargpu average fields.h5 --power 0.05 -o result.h5
    for part in 0 1; do $sargpu average fields.h5 --power 0.05 --limit icnirp --shard $part/2 -o part$part.h5; done
    $sargpu matrices fields.h5 --margin 20 -o matrices.h5
    $sargpu settings 2 -o settings.csv
    $sargpu average fields.h5 --mass 10 --power 1,0,0,0 -o s01.h5
    $sargpu average fields.h5 --mass 10 --power 0,1,0,0 -o s02.h5
    $sargpu average fields.h5 --mass 10 --power 1,1,0,0 -o s03.h5
    $sargpu average fields.h5 --mass 10 --power 1,1,0,0 --phase 0,90,0,0 -o s04.h5
    $sargpu batch result.h5 fields.h5 -o batch -- average --mass 10 --limit icnirp --memory 1G || (($? == 1))
} >/dev/null 2>&1
rm -rf "$here/files" && mkdir "$here/files" && cp -r ./*.h5 settings.csv batch "$here/files"

mkdir out
while read -ra words; do
    status=0
    json=$($sargpu "${words[0]}" --json "${words[@]:1}" 2>/dev/null | tr -d '\n' | tr -s ' ') || status=$?
    echo "{\"status\": $status, \"json\": ${json:-null}}"
done <"$here/commands.txt" >"$here/results.jsonl"
rm -rf $work
