export const CACHE_CODES = {
  BW_CACHE_KEY: 'A cache key is null, or holds something that cannot be compared by value.',
  BW_UNKNOWN_CACHE: 'A manager whose caches are listed has none of that name.',
  BW_CACHE_SHARED_KEY: 'Warning: two cacheable methods use one cache with the default key.',
  BW_EVICTION_MISSED: 'Warning: an eviction or a put cannot reach the entries that it seems to be meant for.',
  BW_NOT_CACHED: 'Warning: a value was not cached, because it could not be given back as it is.',
  BW_CACHE_UNAVAILABLE: 'Warning: a cache cannot reach Redis, and methods run without it.',
} as const;
