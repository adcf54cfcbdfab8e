// What runs in Redis. KEYS[1] is a cache's log and KEYS[2] an entry. The format is in docs/reference/caching.md.
import { REMEMBERED_EVICTIONS } from '../stores/memory-store.js';

/** An entry in any other format is a miss, so processes of two releases can share a prefix and each other's evictions. */
const FORMAT = 1;

/** Milliseconds for which a log outlasts its last use, at least. */
const LOG_LIFE = 3_600_000;

// The log is one sorted set, so that it cannot be lost in part. Each recently evicted key is a member, with the stamp of
// its eviction as the score. Four marks have negated stamps, which keeps them apart from those:
//
//   !clock    the latest stamp. Stamps are Redis's microseconds, and go up even if its clock goes back
//   !born     when the log was made. Older entries and loads may have missed an eviction that an earlier log had
//   !cleared  the latest clear(). Older entries are not served, and are left to expire
//   !horizon  up to this stamp, any key may have been evicted
const HEAD = `local log, entry = KEYS[1], KEYS[2]
local function mark(name) return -(tonumber(redis.pcall('ZSCORE', log, name)) or 0) end
local born, cleared = mark('!born'), mark('!cleared')
`;

/** Takes the next stamp, and makes the log if there is none. ARGV[1] is the key, and ARGV[2] the life of an entry. */
const STAMP = `local time = redis.call('TIME')
local now = math.max(time[1] * 1000000 + time[2], mark('!clock') + 1)
if born == 0 then
  born = now
  local wasDamaged = redis.call('DEL', log) == 1
  redis.call('ZADD', log, -now, '!born', -1, '!cleared', wasDamaged and -now or ${LOG_LIFE * 1000} - now, '!horizon')
end
redis.call('ZADD', log, -now, '!clock')
local life = math.max(tonumber(ARGV[2]), ${LOG_LIFE})
if redis.call('PTTL', log) < life then redis.call('PEXPIRE', log, life) end
local member = 'k' .. ARGV[1]
local known = math.max(tonumber(redis.call('ZSCORE', log, member)) or 0, cleared, mark('!horizon'))
local vacancy = {now, math.max(known, born), known}
`;

/** Gives an entry's text after its stamp, or else a vacancy. */
export const READ = `${HEAD}local text = redis.pcall('GET', entry)
if born > 0 and type(text) == 'string' then
  local _, last, stamp = string.find(text, '^${FORMAT}:(%d+):')
  if stamp and tonumber(stamp) >= math.max(born, cleared) then return string.sub(text, last + 1) end
end
${STAMP}return vacancy`;

/** ARGV[3] is the stamp from which nothing may have evicted the key, and ARGV[4] the text. */
export const WRITE = `${HEAD}${STAMP}if vacancy[2] <= tonumber(ARGV[3]) then
  redis.call('SET', entry, string.format('${FORMAT}:%.0f:', now) .. ARGV[4], 'PX', ARGV[2])
end`;

/** The entry goes first: Redis lets a script that has begun to write go on when it is out of memory. */
export const EVICT = `${HEAD}redis.call('DEL', entry)
${STAMP}redis.call('ZADD', log, now, member)
if redis.call('ZCARD', log) > ${REMEMBERED_EVICTIONS + 4} then
  local oldest = redis.call('ZRANGE', log, 4, 4, 'WITHSCORES')
  redis.call('ZREM', log, oldest[1])
  redis.call('ZADD', log, -math.max(tonumber(oldest[2]), mark('!horizon')), '!horizon')
end
return vacancy`;

export const CLEAR = `${HEAD}redis.call('DEL', entry)
${STAMP}redis.call('ZADD', log, -now, '!cleared')
redis.call('ZREMRANGEBYSCORE', log, 0, '+inf')
return vacancy`;
