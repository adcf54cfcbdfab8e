<?xml version="1.0" encoding="UTF-8"?>
<beans xmlns="http://www.springframework.org/schema/beans" xmlns:aop="http://www.springframework.org/schema/aop">
  <bean id="stock" class="./dist/services/stock.js#Stock"/>
  <bean id="orders" class="./dist/services/orders.js#Orders">
    <constructor-arg ref="stock"/>
  </bean>

  <bean id="log" class="./dist/aspects/log.js#Log"/>
  <bean id="approval" class="./dist/aspects/approval.js#Approval"/>

  <!-- A class's package is its folder under this file's: Orders is dist.services.Orders. -->
  <aop:config>
    <aop:aspect ref="log" order="1">
      <aop:pointcut id="services" expression="execution(* dist.services..*(..))"/>
      <aop:around method="call" pointcut-ref="services"/>
    </aop:aspect>
  </aop:config>

  <!-- Approval has its pointcut in a decorator. -->
  <aop:aspectj-autoproxy/>
</beans>
