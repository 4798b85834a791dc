// `browser.sh` runs this on the trace page's scripts and on their tests.
const js = require("@eslint/js");
const globals = require("globals");

module.exports = [
  js.configs.recommended,
  { rules: { eqeqeq: "error", "no-var": "error", "prefer-const": "error" } },
  { files: ["lab/**/*.js"], languageOptions: { sourceType: "script", globals: globals.browser } },
  // What the tests pass to `evaluate` runs in the page.
  { files: ["scripts/*.cjs"], languageOptions: { globals: { ...globals.node, ...globals.browser } } },
];
