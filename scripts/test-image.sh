#!/usr/bin/env bash
# Builds the Dockerfile and runs `check` against the result, with no Docker engine or registry.
# The base is a stand-in: a minimal Debian from debootstrap, with this machine's Node.
# It needs Node 24.15+, root, buildah, debootstrap and a build in dist/, and takes some minutes.
set -euo pipefail
cd "$(dirname "$0")/.."

work=$(mktemp -d)
service=
trap '[ -z "$service" ] || kill "$service" 2>/dev/null; wait; rm -rf --one-file-system "$work"' EXIT
export BUILDAH_ISOLATION=chroot
buildah() { command buildah --storage-driver vfs --root "$work/storage" --runroot "$work/run" "$@"; }
fail() { echo "FAILED: $1" >&2 && exit 1; }

echo '== The stand-in base'
suite=$(. /etc/os-release && echo "$VERSION_CODENAME")
debootstrap --variant=minbase "$suite" "$work/base" ${DEBIAN_MIRROR:+"$DEBIAN_MIRROR"} >"$work/debootstrap.log"
node=$(node -p process.execPath)
mkdir -p "$work/base/usr/local/lib/node_modules"
cp "$node" "$work/base/usr/local/bin/"
cp -r "$(dirname "$(dirname "$(realpath "$(command -v npm)")")")" "$work/base/usr/local/lib/node_modules/"
ln -s ../lib/node_modules/npm/bin/npm-cli.js "$work/base/usr/local/bin/npm"
base=$(buildah from scratch)
buildah add -q "$base" "$work/base" /
buildah config --env PATH=/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin "$base"
buildah commit -q --rm "$base" stand-in

echo '== The Dockerfile'
# This machine's registry and certificates are lent to the build, and stay out of the image.
mkdir "$work/npm"
cp /etc/ssl/certs/ca-certificates.crt "$work/npm/ca.crt"
printf '%s\n' "registry=$(npm config get registry)" cafile=/usr/local/etc/ca.crt >"$work/npm/npmrc"
buildah build --format docker --pull-never --build-arg BASE_IMAGE=localhost/stand-in \
  -v "$work/npm:/usr/local/etc:ro" -t receiver .

echo '== The image: read-only, with secrets from files and a mounted handler file'
container=$(buildah from --pull-never receiver)
root=$(buildah mount "$container")
[ ! -e "$root/app/node_modules/typescript" ] || fail 'the image holds development packages'
install -d -m 755 "$work/secrets"
port=$(node -e 'const s = net.createServer().listen(0, "127.0.0.1", () => { console.log(`${s.address().port}`); s.close(); })')
# /data is the image's own volume. Given a second mount there, buildah picks either from run to run.
options=(-v "$work/secrets:/run/secrets:ro" -e HOST=127.0.0.1 -e "PORT=$port"
  -e ONEACCESS_HANDLERS=/run/secrets/handlers.mjs)
for name in ONEACCESS_TOKEN ONEACCESS_SIGNATURE_KEY ONEACCESS_ENCRYPTION_KEY; do
  openssl rand -hex 8 >"$work/secrets/$name"
  options+=(-e "${name}_FILE=/run/secrets/$name")
done
cat >"$work/secrets/handlers.mjs" <<'HANDLERS'
export default [{ name: 'probe', on: 'DELETE_USER', handle: (_, { logger }) =>
  logger.log(`Handled by uid ${process.getuid()}, pid ${process.pid}`) }];
HANDLERS
chmod 644 "$work/secrets/"*
# buildah has no --read-only, so every folder of the image is mounted over itself that way.
for folder in app etc home opt root srv tmp usr var; do options+=(-v "$root/$folder:/$folder:ro"); done
inside() { buildah run "${options[@]}" "$container" -- "$@"; }
configured() {
  buildah inspect --type image receiver | node -e '
    const { config } = JSON.parse(fs.readFileSync(0, "utf8")).Docker;
    const commands = { start: [...config.Entrypoint, ...config.Cmd], health: config.Healthcheck.Test.slice(1) };
    console.log(commands[process.argv[1]].join("\n"))' "$1"
}
mapfile -t start < <(configured start)
mapfile -t health < <(configured health)

for folder in /tmp /var/tmp /usr/tmp /; do
  ! inside touch "$folder/probe" 2>/dev/null || fail "$folder is writable"
done
inside "${start[@]}" >"$work/service.log" 2>&1 &
service=$!
await() {
  for _ in $(seq 60); do grep -q "$1" "$work/service.log" && return || sleep 0.5; done
  cat "$work/service.log" && fail "the log never said: $1"
}
await Listening
inside "${health[@]}"
node --input-type=module - "$port" "$work/secrets" <<'SYNC' || fail 'the concurrent sync'
import { readFileSync } from 'node:fs';
import { OneAccessSender } from 'oneaccess-receiver/protocol';
const [port, secrets] = process.argv.slice(2);
const [token, signatureKey, encryptionKey] = ['TOKEN', 'SIGNATURE_KEY', 'ENCRYPTION_KEY'].map(
  (name) => readFileSync(`${secrets}/ONEACCESS_${name}`, 'utf8').trim());
const sender = new OneAccessSender({ url: `http://127.0.0.1:${port}/callback`, token, signatureKey, encryptionKey });
let left = 2500;
await Promise.all(Array.from({ length: 32 }, async () => {
  while (left-- > 0) {
    const { code, message } = await sender.send('CREATE_USER', { username: crypto.randomUUID() });
    if (code !== '200') throw new Error(message);
  }
}));
SYNC
inside oneaccess-receiver check
inside oneaccess-receiver export users >/dev/null
inside oneaccess-receiver backup /data/backup.db
await 'Handled by uid 1000'
kill -TERM "$(grep -oP 'pid \K\d+' "$work/service.log" | head -n 1)"
wait "$service" || fail 'the service did not exit with 0 on SIGTERM'
service=
echo "The image works. /app holds $(du -sh "$root/app" | cut -f 1)."
