<?xml version="1.0" encoding="UTF-8"?>
<beans xmlns="http://www.springframework.org/schema/beans"
       xmlns:aop="http://www.springframework.org/schema/aop"
       xmlns:c="http://www.springframework.org/schema/c"
       xmlns:p="http://www.springframework.org/schema/p"
       xmlns:tx="http://www.springframework.org/schema/tx">
  <bean id="dataSource" class="./database.js#Database" destroy-method="close"/>
  <bean id="transactionManager" class="DataSourceTransactionManager" p:dataSource-ref="dataSource" p:joinClient="true"/>

  <bean id="accounts" class="./accounts.js#Accounts" c:db-ref="dataSource"/>
  <bean id="bank" class="./bank.js#Bank" c:accounts-ref="accounts"/>

  <tx:advice id="txAdvice">
    <tx:attributes>
      <tx:method name="get*" read-only="true"/>
      <tx:method name="*"/>
    </tx:attributes>
  </tx:advice>
  <aop:config>
    <aop:advisor advice-ref="txAdvice" pointcut="bean(bank)"/>
  </aop:config>
</beans>
