// Dependencies that synchronous code loads on first use. This file is CommonJS because a bundler follows a plain
// require() and not createRequire(), and because fast-xml-parser's CommonJS bundle loads far faster than its ES module.
/* eslint-disable @typescript-eslint/no-require-imports */
export = {
  acorn: () => require('acorn') as typeof import('acorn'),
  levenshtein: () => require('fastest-levenshtein') as typeof import('fastest-levenshtein'),
  xml: () => require('fast-xml-parser') as typeof import('fast-xml-parser'),
  yaml: () => require('yaml') as typeof import('yaml'),
};
