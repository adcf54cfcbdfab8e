// Dependencies that synchronous code loads on first use. This file is CommonJS because a bundler follows a plain
// require() and not createRequire(), and because fast-xml-parser's CommonJS bundle loads far faster than its ES module.
/* eslint-disable @typescript-eslint/no-require-imports */
export = {
  acorn: () => require('acorn') as typeof import('acorn'),
  glob: () => require('tinyglobby') as typeof import('tinyglobby'),
  levenshtein: () => require('fastest-levenshtein') as typeof import('fastest-levenshtein'),
  properties: () => require('dot-properties') as typeof import('dot-properties'),
  tarn: () => require('tarn') as typeof import('tarn'),
  xml: () => require('fast-xml-parser') as typeof import('fast-xml-parser'),
  yaml: () => require('yaml') as typeof import('yaml'),
};
