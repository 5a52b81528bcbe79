# It needs Node 22.22.3+ or 24.15+: SQLite is node:sqlite here, so nothing is compiled or downloaded.
ARG BASE_IMAGE=node:24-trixie-slim

FROM ${BASE_IMAGE} AS build
WORKDIR /app
COPY package.json package-lock.json ./
RUN npm ci --ignore-scripts
COPY tsconfig.json tsconfig.build.json ./
COPY scripts/build.js scripts/
COPY migrations migrations
COPY src src
RUN npm run build

FROM ${BASE_IMAGE} AS dependencies
WORKDIR /app
COPY package.json package-lock.json ./
# The optional packages are sqlite3 and the TypeScript compiler.
RUN node -e "require('node:sqlite')" && npm ci --omit=dev --omit=optional --ignore-scripts

FROM ${BASE_IMAGE}
ENV NODE_ENV=production
COPY package.json LICENSE /app/
COPY --from=dependencies /app/node_modules /app/node_modules
COPY --from=build /app/dist /app/dist
RUN ln -s /app/dist/src/main.js /usr/local/bin/oneaccess-receiver \
  && install -d -m 700 -o 1000 -g 1000 /data
# From here the default DATABASE_URL, sqlite:data/oneaccess.db, lies in the volume.
WORKDIR /
VOLUME /data
USER 1000:1000
EXPOSE 3000
HEALTHCHECK --interval=15s --timeout=8s --start-period=20s CMD ["oneaccess-receiver", "healthcheck"]
# No shell in between, so that Node itself receives SIGTERM. The flag saves Node 24 some 80 MB.
ENTRYPOINT ["node", "--max-semi-space-size=16", "/app/dist/src/main.js"]
CMD ["serve"]
