export const ASSETS: readonly string[] = ['main.js', 'main.css', 'icon.svg'];

/** Both addresses are relative, so that a proxy may add a path prefix, and end in a slash. */
export function consolePage({ assets, api }: { assets: string; api: string }): string {
  return `<!doctype html>
<html lang="en">
  <head>
    <meta charset="utf-8" />
    <meta name="viewport" content="width=device-width, initial-scale=1" />
    <meta name="api" content="${api}" />
    <title>OneAccess receiver</title>
    <link rel="icon" href="${assets}icon.svg" />
    <link rel="stylesheet" href="${assets}main.css" />
    <script type="module" src="${assets}main.js"></script>
  </head>
  <body>
    <noscript>The console needs JavaScript.</noscript>
  </body>
</html>
`;
}
