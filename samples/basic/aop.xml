<?xml version="1.0" encoding="UTF-8"?>
<beans xmlns="http://www.springframework.org/schema/beans" xmlns:p="http://www.springframework.org/schema/p">
  <bean id="userService" class="./services/user-service.js#UserService" p:pageSize="20"/>
  <bean id="audit" class="./advice/audit.js#Audit"/>
  <bean id="globalTrace" class="SimpleTraceInterceptor"/>

  <bean id="userProxy" class="ProxyFactoryBean">
    <property name="target" ref="userService"/>
    <property name="interceptorNames">
      <list>
        <value>global*</value>
        <value>audit</value>
      </list>
    </property>
  </bean>

  <!-- Each lookup of cartProxy gets its own proxy and its own cart. -->
  <bean id="cart" class="./services/cart.js#Cart" scope="prototype"/>
  <bean id="cartProxy" class="ProxyFactoryBean" p:singleton="false" p:targetName="cart" p:interceptorNames="global*"/>
</beans>
