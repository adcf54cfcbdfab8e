import { classOf, interfacesOf, type Type } from '../types/type.js';
import { stateOf } from './state.js';

/** The interfaces of an object's class, and those that were added to it if it is a proxy. */
export function interfacesOfObject(object: object): Type[] {
  const shape = stateOf(object)?.shape;
  if (shape?.kind === 'interface') return [...shape.interfaces];
  return [...new Set([...interfacesOf(classOf(object)), ...(shape?.interfaces ?? [])])];
}
