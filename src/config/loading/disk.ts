import { existsSync } from 'node:fs';
import type { ConfigFiles } from '../blocks/config-files.js';
import type { FeatureSet } from '../extension/feature-set.js';
import { readPropertyFile } from '../placeholders/property-files.js';
import { readConfigFile } from '../reading/read-config.js';
import { readSource } from '../source/read-source.js';
import { findResources } from '../source/resources.js';

export function diskFor(features: FeatureSet): ConfigFiles {
  return {
    find: findResources,
    exists: existsSync,
    readDocument: (path, report, from) => readConfigFile(path, features, report, from),
    readText: (path, options, report) => readSource(path, options, report)?.text,
    readProperties: readPropertyFile,
  };
}
