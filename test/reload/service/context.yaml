propertyPlaceholder: { location: service.properties }

beans:
  - id: server
    class: ./server.js#Server
    args: [{ ref: orders }, { ref: caller }]
    properties: { port: '${server.port}' }
    initMethod: start
    destroyMethod: stop

  - id: orders
    class: ./orders.js#Orders
    args: [{ ref: database }, { ref: caller }]

  # One for each request. The singletons above hold a proxy that finds the current one.
  - id: caller
    class: ./caller.js#Caller
    args: [{ ref: census }]
    scope: request
    scopedProxy: true

  # Each call to the database borrows a connection, and is tried again if that is busy.
  - id: database
    class: ProxyFactoryBean
    properties: { targetSource: { ref: pool }, interceptorNames: [retry] }
  - id: pool
    class: CommonsPool2TargetSource
    properties: { targetBeanName: connection, maxSize: '${pool.size}', maxWait: 30000 }
  - id: connection
    class: ./connection.js#Connection
    args: [{ ref: census }]
    scope: prototype
    initMethod: open
    destroyMethod: close
  - id: retry
    class: RetryInterceptor
    properties: { maxAttempts: '${retry.attempts:3}', delay: 2, retryOn: [./connection.js#Busy] }

  - id: guard
    class: ./guard.js#Guard
    args: [{ ref: caller }, '${api.token}']

  - id: census
    class: ./census.js#Census
    destroyMethod: report

  - id: trace
    class: SimpleTraceInterceptor

  - profile: dev
    beans:
      timing: { class: PerformanceMonitorInterceptor }
    aop:
      advisors: [{ adviceRef: timing, pointcut: bean(orders), order: 0 }]

aop:
  advisors:
    - { adviceRef: guard, pointcut: execution(* Orders.*(..)), order: 1 }
    # The test takes the '# ' off the next line, and sends the process SIGHUP.
    # - { adviceRef: trace, pointcut: execution(* Orders.find(..)), order: 0 }
