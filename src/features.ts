// The one list of features. Their sections take effect, within a turn, in this order.

import type { ConfigDocument as Document } from './config/document/document.js';
import { FeatureSet } from './config/extension/feature-set.js';
import type { InCode } from './config/objects/config-object.js';
import type { AopSections } from './features/aop/document.js';
import { AOP } from './features/aop/feature.js';
import { BEANS } from './features/beans/feature.js';
import type { CACHE_CODES } from './features/cache/config/codes.js';
import type { CacheSections } from './features/cache/config/document.js';
import { CACHE } from './features/cache/config/feature.js';
import type { ContextSections } from './features/context/document.js';
import { CONTEXT } from './features/context/feature.js';
import type { EVENT_CODES } from './features/events/codes.js';
import type { EventSections } from './features/events/document.js';
import { EVENTS } from './features/events/feature.js';
import type { JdbcSections } from './features/jdbc/document.js';
import { JDBC, type JDBC_CODES } from './features/jdbc/feature.js';
import { UTIL } from './features/util/feature.js';
import type { TASK_CODES } from './features/task/config/codes.js';
import type { TaskSections } from './features/task/config/document.js';
import { TASK } from './features/task/config/feature.js';
import type { TX_CODES } from './features/tx/config/codes.js';
import type { TxSections } from './features/tx/config/document.js';
import { TX } from './features/tx/config/feature.js';

/** @internal */
export const FEATURES = new FeatureSet([BEANS, UTIL, TX, CACHE, AOP, CONTEXT, TASK, EVENTS, JDBC]);

declare module './errors.js' {
  interface FeatureCodes {
    cache: keyof typeof CACHE_CODES;
    task: keyof typeof TASK_CODES;
    events: keyof typeof EVENT_CODES;
    jdbc: keyof typeof JDBC_CODES;
    tx: keyof typeof TX_CODES;
  }
}

/** What a file holds, whichever its format is. */
export type ConfigDocument = Document<
  AopSections & CacheSections & ContextSections & TaskSections & EventSections & JdbcSections & TxSections
>;

/** The same written in code, where a class may be the class itself and a value may be anything. */
export type ConfigObject = InCode<ConfigDocument>;
