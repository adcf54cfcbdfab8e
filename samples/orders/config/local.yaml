# yaml-language-server: $schema=../node_modules/beanweave/schemas/beanweave.schema.json
profile: '!prod'

beans:
  sqlite: { class: libsql, args: ['${sqlite.file:orders.db}'] }
  dialect: { class: kysely#SqliteDialect, args: [{ database: { ref: sqlite } }] }
  transactionManager: { class: DataSourceTransactionManager, properties: { dataSource: { ref: db }, joinClient: true } }
  cacheManager: { class: MemoryCacheManager, properties: { ttl: 600000 } }
  tokens: { class: ../src/security/tokens.js#Tokens, args: [{ customer: customer-token, staff: staff-token }] }

scheduled:
  - { ref: orders, method: expireUnpaid, cron: '${orders.expiry.cron:0 30 2 * * *}', zone: UTC }
