# yaml-language-server: $schema=node_modules/beanweave/schemas/beanweave.schema.json

# The database, the cache, the tokens and the nightly job: one file for each profile.
imports: [config/local.yaml, config/prod.yaml]

# A constructor's parameter that is not given here gets the bean of its type.
defaults: { autowire: constructor }

beans:
  log: { class: pino, factoryMethod: pino, args: [{ level: '${log.level:info}' }] }
  events: { class: ApplicationEventPublisher }

  db: { class: kysely#Kysely, args: [{ dialect: { ref: dialect } }], destroyMethod: destroy }
  schema: { class: ./src/database/schema.js#Schema, initMethod: migrate }

  catalogue: { class: ./src/shop/catalogue.js#Catalogue }
  checkout: { class: ./src/shop/checkout.js#Checkout }
  orders: { class: ./src/shop/orders.js#Orders, args: { holdHours: '${orders.hold.hours:24}' } }
  mailer: { class: ./src/shop/mailer.js#Mailer }

  carrier: { class: ./src/shipping/carrier.js#Carrier, args: { failureRate: '${carrier.failure.rate:0.3}' } }
  flatRate: { class: ./src/shipping/flat-rate.js#FlatRate, args: { cents: 900 } }
  carrierFallback: { class: FallbackInterceptor, properties: { bean: { ref: flatRate }, method: quote } }
  carrierRetry: { class: RetryInterceptor, properties: { maxAttempts: 3, delay: 20 } }
  carrierBreaker:
    class: CircuitBreakerInterceptor
    properties: { failureRateThreshold: 80, slidingWindowSize: 20, waitDurationInOpenState: 30000 }
  carrierTimeout: { class: TimeoutInterceptor, properties: { timeout: 2000 } }

  # There is one caller for each request. The singletons hold a proxy that finds the current one.
  caller: { class: ./src/security/caller.js#Caller, scope: request, scopedProxy: true }
  guard: { class: ./src/security/guard.js#Guard }

  routes: { class: ./src/web/routes.js#Routes }
  server:
    class: ./src/web/server.js#Server
    args: { address: { host: '${http.host:127.0.0.1}', port: '${http.port:3000}' } }
    lifecycle: { start: listen, stop: drain }

txAdvice:
  id: transactions
  methods:
    - { name: find*, readOnly: true }
    - { name: '*' }

cacheAdvice:
  id: caching
  operations:
    - { cacheable: find, cache: products, key: '#sku' }
    - { cacheEvict: setPrice, cache: products, key: '#sku' }

# A lower order is further out: the guard, then the cache, then the transaction.
aop:
  aspects:
    - ref: guard
      order: 1
      advice: [{ before: check, pointcut: '@annotation(requires)' }]
  advisors:
    - { adviceRef: caching, pointcut: bean(catalogue), order: 2 }
    - { adviceRef: transactions, pointcut: bean(catalogue) or bean(orders), order: 3 }
    # These four find their own order, which is the one shown.
    - { adviceRef: carrierFallback, pointcut: bean(carrier) }
    - { adviceRef: carrierRetry, pointcut: bean(carrier) }
    - { adviceRef: carrierBreaker, pointcut: bean(carrier) }
    - { adviceRef: carrierTimeout, pointcut: bean(carrier) }

listeners:
  - { event: ./src/shop/orders.js#OrderPlaced, ref: mailer, method: confirm, phase: AFTER_COMMIT }
