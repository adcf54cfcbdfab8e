# yaml-language-server: $schema=../node_modules/beanweave/schemas/beanweave.schema.json
profile: prod

beans:
  pool:
    class: pg#Pool
    args: [{ connectionString: '${DATABASE_URL}', connectionTimeoutMillis: 5000 }]
    destroyMethod: end
  dialect: { class: kysely#PostgresDialect, args: [{ pool: { ref: pool } }] }
  # Kysely joins through its pool. So does any other code that uses the pool.
  transactionManager:
    class: DataSourceTransactionManager
    properties: { dataSource: { ref: pool }, joinClient: true }

  redis: { class: ioredis#Redis, args: ['${REDIS_URL}'], destroyMethod: disconnect }
  cacheManager:
    class: RedisCacheManager
    properties: { client: { ref: redis }, prefix: 'orders:', ttl: 600000 }
  jobLock: { class: RedisTaskLock, properties: { client: { ref: redis }, prefix: 'orders:' } }

  tokens:
    class: ../src/security/tokens.js#Tokens
    args: [{ customer: '${CUSTOMER_TOKEN}', staff: '${STAFF_TOKEN}' }]

# Of all the replicas, the one that gets the lock runs the job.
scheduled:
  - { ref: orders, method: expireUnpaid, cron: '${orders.expiry.cron:0 30 2 * * *}', zone: UTC, lock: jobLock }
