export const ASSETS: readonly string[] = ['main.js', 'main.css', 'icon.svg'];

/** @param folder The assets' address, relative so that a proxy may add a path prefix. */
export function consolePage(folder: './' | 'console/'): string {
  return `<!doctype html>
<html lang="en">
  <head>
    <meta charset="utf-8" />
    <meta name="viewport" content="width=device-width, initial-scale=1" />
    <title>OneAccess receiver</title>
    <link rel="icon" href="${folder}icon.svg" />
    <link rel="stylesheet" href="${folder}main.css" />
    <script type="module" src="${folder}main.js"></script>
  </head>
  <body>
    <noscript>The console needs JavaScript.</noscript>
  </body>
</html>
`;
}
