// The forerunners of <util:list> and its kin, which older files declare as beans.
import { types } from 'node:util';
import { isObject, type Type } from '../../aop/types/type.js';
import { BuiltInContext } from '../../factorybean/container/contracts/built-in-context.js';
import type { FactoryBean } from '../../factorybean/container/contracts/factory-bean.js';
import lazy from '../../lazy-modules.cjs';

const PLAIN_CLASS = /^java\.util\.(ArrayList|LinkedList|(Linked)?Hash(Set|Map))$/;

function itemsOf(source: unknown): Iterable<unknown> {
  return isObject(source) && Symbol.iterator in source ? (source as Iterable<unknown>) : [source];
}

function entriesOf(source: unknown): Iterable<[unknown, unknown]> {
  if (typeof source === 'string') return Object.entries(lazy.properties().parse(source));
  return types.isMap(source) || source instanceof Map ? source : Object.entries(source as object);
}

abstract class CollectionFactoryBean implements FactoryBean {
  singleton = true;

  abstract getObject(): unknown;
  abstract getObjectType(): Type;

  isSingleton(): boolean {
    return this.singleton;
  }
}

/** `kind` is the word in the names of the factory's properties. */
function checkSettings(factory: object, kind: 'List' | 'Set' | 'Map'): void {
  const context = BuiltInContext.of(factory);
  const [source, target] = [`source${kind}`, `target${kind}Class`];
  const given: unknown = Reflect.get(factory, source);
  if (given === undefined || given === null)
    throw context.error('BW_INVALID_DEFINITION', `needs the property '${source}'.`);
  if (kind === 'Map' && !isObject(given))
    throw context.error('BW_INVALID_VALUE', `needs a map as its '${source}'.`, source);
  const className = Reflect.get(factory, target) as string | undefined;
  if (className === undefined || PLAIN_CLASS.test(className.trim())) return;
  const problem = `cannot make a '${className}'.\nRemove '${target}': the result is always JavaScript's own, in the order written.`;
  throw context.error('BW_UNSUPPORTED', problem, target);
}

export class ListFactoryBean extends CollectionFactoryBean {
  sourceList: unknown;

  afterPropertiesSet(): void {
    checkSettings(this, 'List');
  }

  getObject(): unknown {
    return [...itemsOf(this.sourceList)];
  }

  getObjectType(): Type {
    return Array;
  }
}

export class SetFactoryBean extends CollectionFactoryBean {
  sourceSet: unknown;

  afterPropertiesSet(): void {
    checkSettings(this, 'Set');
  }

  getObject(): unknown {
    return new Set(itemsOf(this.sourceSet));
  }

  getObjectType(): Type {
    return Set;
  }
}

export class MapFactoryBean extends CollectionFactoryBean {
  sourceMap: unknown;

  afterPropertiesSet(): void {
    checkSettings(this, 'Map');
  }

  getObject(): unknown {
    return new Map(entriesOf(this.sourceMap));
  }

  getObjectType(): Type {
    return Map;
  }
}

export class PropertiesFactoryBean extends CollectionFactoryBean {
  properties: unknown;
  propertiesArray: unknown;
  /** The loader has put what the files hold in the place of their names. */
  locations: unknown;
  localOverride = false;

  afterPropertiesSet(): void {
    if (this.locations === undefined || types.isMap(this.locations)) return;
    const problem = "has 'locations', which are only read where the class is named.\nName the class in this bean too.";
    throw BuiltInContext.of(this).error('BW_UNSUPPORTED', problem, 'locations');
  }

  getObject(): unknown {
    const local = [this.properties, ...itemsOf(this.propertiesArray)];
    const layers = this.localOverride ? [this.locations, ...local] : [...local, this.locations];
    return Object.fromEntries(layers.flatMap((layer) => [...entriesOf(layer ?? {})]) as [string, unknown][]);
  }

  getObjectType(): Type {
    return Object;
  }
}
