import type { OneOrMany } from '../../config/document/document.js';

export interface ContextSections {
  readonly propertyPlaceholder?: OneOrMany<PropertyPlaceholder>;
  /** Its `ignoreUnresolvable` passes over a key that names no bean. */
  readonly propertyOverride?: OneOrMany<PropertyPlaceholder>;
  readonly annotationConfig?: boolean;
  readonly componentScan?: OneOrMany<ComponentScan>;
}

export interface PropertyPlaceholder {
  /** Text may list several, separated by commas. */
  readonly location?: OneOrMany<string>;
  readonly propertiesRef?: string;
  readonly fileEncoding?: string;
  readonly order?: number;
  readonly ignoreResourceNotFound?: boolean;
  readonly ignoreUnresolvable?: boolean;
  readonly localOverride?: boolean;
  /** Whether the environment is asked before these properties (the default), after them, or not at all. */
  readonly systemPropertiesMode?: 'ENVIRONMENT' | 'OVERRIDE' | 'FALLBACK' | 'NEVER';
}

export interface ComponentScan {
  /** Text may list several, separated by commas, semicolons or spaces. */
  readonly basePackage: OneOrMany<string>;
  readonly useDefaultFilters?: boolean;
  readonly annotationConfig?: boolean;
  readonly scopedProxy?: 'no' | 'interfaces' | 'targetClass';
  readonly include?: readonly ScanFilter[];
  readonly exclude?: readonly ScanFilter[];
}

export interface ScanFilter {
  readonly type: 'annotation' | 'assignable' | 'aspectj' | 'regex';
  readonly expression: string;
}
