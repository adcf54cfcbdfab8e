// What breakers and rate limits count with. The build makes this folder a CommonJS file of its own, which the first call
// through one of them requires. That file has its own copy of all that it imports, so it imports nothing that has state.
export { isRedisClient, surviveOutages } from '../../../support/redis.js';
export { Circuit } from './circuit.js';
export { Limiter } from './limiter.js';
