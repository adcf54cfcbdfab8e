import { beans, refuses } from './read.js';

refuses('what Spring has and beanweave lacks is refused by name and line', beans, [
  [
    '<mvc:resources><mvc:cache-control/></mvc:resources>',
    "BW_UNSUPPORTED 2:1 <mvc:resources> is not supported, nor is anything else in the namespace 'http://www.springframework.org/schema/mvc'. / Set up routes in your web framework, and take their handlers from the context.",
  ],
  [
    '<task:executor xmlns:task="urn:task"/>',
    "BW_UNSUPPORTED 2:1 <task:executor> is not supported, nor is anything else in the namespace 'urn:task'. / Declare a Node library that does this as an ordinary <bean>.",
  ],
  [
    '<util:property-path path="a.b"/>',
    'BW_UNSUPPORTED 2:1 <util:property-path> is not supported. / Write the path where it is used, as #{bean.property}.',
  ],
  [
    '<bean id="a"><replaced-method name="b"/></bean>',
    "BW_UNSUPPORTED 2:14 Bean 'a': <replaced-method> is not supported. / Use around advice that does not proceed.",
  ],
  [
    '<bean autowire="autodetect"/>',
    "BW_UNSUPPORTED 2:17 <bean autowire=\"autodetect\"> is not supported. / Use 'constructor' or 'byType'.",
  ],
  [
    '<bean mvc:mode="b"/>',
    "BW_UNSUPPORTED 2:7 <bean mvc:mode=...> is not supported, nor is anything else in the namespace 'http://www.springframework.org/schema/mvc'. / Set up routes in your web framework, and take their handlers from the context.",
  ],
  [
    '<context:property-placeholder value-separator="?"/>',
    'BW_UNSUPPORTED 2:48 <context:property-placeholder value-separator="?"> is not supported. / Remove it, and separate a key from its default with \':\'.',
  ],
]);

refuses('a mistake is refused in the spelling of the file', beans, [
  [
    '<bean id="a" scop="prototype"/>',
    "BW_SCHEMA 2:14 Bean 'a': <bean scop=...> is not a known attribute. / Did you mean 'scope'?",
  ],
  ['<bean lazy-init="yes"/>', "BW_SCHEMA 2:18 <bean lazy-init=\"yes\"> must be 'true' or 'false'."],
  [
    '<bean><proprety name="a"/></bean>',
    "BW_SCHEMA 2:7 <proprety> is not allowed in <bean>. / Did you mean 'property'?",
  ],
  [
    '<bean><property name="a" vaule="1"/></bean>',
    "BW_SCHEMA 2:26 <property vaule=...> is not a known attribute. / Did you mean 'value'?",
  ],
  [
    '<bean><property name="a"/></bean>',
    "BW_SCHEMA 2:7 <property> needs a value: the attribute 'value' or 'ref', or an element inside it.",
  ],
  [
    '<bean><property name="a">1</property></bean>',
    "BW_SCHEMA 2:26 The text '1' is not allowed in <property>. / Put it in <value>.",
  ],
  [
    '<bean><property name="a" value="1" ref="b"/></bean>',
    "BW_SCHEMA 2:36 <property> has 'value' and 'ref', but can have only one of them.",
  ],
  [
    '<bean><property name="a" value="1"><null/></property></bean>',
    'BW_SCHEMA 2:36 <property> has more than one value. / Remove one, or put them in a <list>.',
  ],
  [
    '<bean><property name="a"><value><b/></value></property></bean>',
    'BW_SCHEMA 2:33 <b> is not allowed in <value>, which holds only text. / Put markup that is meant as text in <![CDATA[ ]]>.',
  ],
  [
    '<bean p:a="1"><property name="a" value="2"/></bean>',
    "BW_SCHEMA 2:7 The property 'a' is given twice. / Remove one of them.",
  ],
  [
    '<bean c:_0="1"><constructor-arg index="0" value="2"/></bean>',
    "BW_SCHEMA 2:7 The constructor argument '0' is given twice. / Remove one of them.",
  ],
  [
    '<bean><constructor-arg index="-1" value="2"/></bean>',
    'BW_SCHEMA 2:31 <constructor-arg index="-1"> must be a whole number from 0 to 65535.',
  ],
  [
    '<bean scope="request" singleton="true"/>',
    "BW_SCHEMA 2:23 <bean> has 'scope' and 'singleton', but can have only one of them.",
  ],
  ['<import/>', "BW_SCHEMA 2:1 <import> needs the attribute 'resource'."],
  [
    '<aop:config><advisor/></aop:config>',
    "BW_SCHEMA 2:13 <advisor> is not allowed in <aop:config>. / Did you mean 'aop:advisor'?",
  ],
  [
    '<aop:config><aop:advisor advice-ref="a" order="first"/></aop:config>',
    "BW_SCHEMA 2:13 <aop:advisor> needs the attribute 'pointcut' or 'pointcut-ref'.",
    'BW_SCHEMA 2:48 <aop:advisor order="first"> must be a whole number.',
  ],
  [
    '<aop:config><aop:aspect><aop:before method="a" pointcut="b"/></aop:aspect></aop:config>',
    "BW_SCHEMA 2:13 <aop:aspect> needs the attribute 'ref'.",
  ],
]);

refuses('entities are never expanded', String, [
  [
    '<!DOCTYPE beans [<!ENTITY a "b">]>\n<beans><bean id="&a;"/></beans>',
    "BW_UNSUPPORTED 2:18 The entity '&a;' is not expanded: only &lt; &gt; &amp; &quot; &apos; and character references are. / Write the text itself, or use a placeholder or <import>.",
  ],
  [
    '<!DOCTYPE beans [<!ENTITY a SYSTEM "other.xml">]>\n<beans>&a;</beans>',
    "BW_UNSUPPORTED 2:8 The entity '&a;' is not expanded: only &lt; &gt; &amp; &quot; &apos; and character references are. / Write the text itself, or use a placeholder or <import>.",
  ],
  [
    '<!DOCTYPE beans [<!ENTITY % a SYSTEM "other.dtd"> %a;]><beans/>',
    'BW_UNSUPPORTED 1:51 Attribute defaults and parameter entities in a DOCTYPE are not supported. / Write the attributes on their elements.',
  ],
  [
    '<!DOCTYPE beans [<!ATTLIST bean scope CDATA "prototype">]><beans/>',
    'BW_UNSUPPORTED 1:18 Attribute defaults and parameter entities in a DOCTYPE are not supported. / Write the attributes on their elements.',
  ],
  [
    '<beans profile="a && b"/>',
    "BW_SYNTAX 1:19 This '&' does not start a reference. / Write it as &amp;. In a pointcut, 'and' also stands for '&&'.",
  ],
  ['<beans profile="&#0;"/>', "BW_SYNTAX 1:17 '&#0;' is not a character that XML allows."],
]);

refuses('a file that is not well-formed gets its first fault', String, [
  [
    '<beans><bean></beans>',
    "BW_SYNTAX 1:14 </beans> does not match <bean> on line 1. / Close that with </bean>, or end its tag with '/>'.",
  ],
  ['<beans>\n<bean/>', "BW_SYNTAX 1:1 <beans> is never closed. / Add </beans>, or end the tag with '/>'."],
  ['<beans/><beans/>', 'BW_SYNTAX 1:9 <beans> is a second root element. / Move it inside the first.'],
  ['<beans/>text', 'BW_SYNTAX 1:9 There is text outside the root element.'],
  ['<beans><!-- </beans>', "BW_SYNTAX 1:8 This '<!--' is never closed by '-->'."],
  ['<beans a="1" a="2"/>', "BW_SYNTAX 1:14 The attribute 'a' is repeated. / Remove one of them."],
  ['<beans a=“1”/>', 'BW_SYNTAX 1:8 The attribute \'a\' of <beans> needs a value in straight quotes: a="...".'],
  [
    '<beans a="1/>\n<bean b="2"/>',
    "BW_SYNTAX 1:10 The value of 'a' in <beans> lacks its closing quote, or holds a '<'. / In a value, write '<' as &lt;.",
  ],
  [
    '<beans a="1"b="2"/>',
    "BW_SYNTAX 1:13 The tag <beans> needs a space before 'b'. / Check the quotes of the attribute before it.",
  ],
  ['<beans a="1"/>', 'BW_SYNTAX 1:7 The tag <beans> has U+00A0 where an attribute or the end of the tag belongs.'],
  ['<beans>1 < 2</beans>', "BW_SYNTAX 1:10 This '<' does not start a tag. / In text, write it as &lt;."],
  ['<beans/>\u001a', 'BW_SYNTAX 1:9 XML does not allow the character U+001A.'],
  [
    '<beans><aop:config/></beans>',
    'BW_SYNTAX 1:8 The prefix \'aop\' of <aop:config> is not declared. / Add xmlns:aop="http://www.springframework.org/schema/aop" to the root element.',
  ],
  [
    '<project/>',
    'BW_SCHEMA 1:1 The root element is <project>, but it must be <beans>, in the namespace of beans or in none.',
  ],
  [
    '<beans xmlns="http://www.springframework.org/schema/bean"/>',
    "BW_UNSUPPORTED 1:1 <beans> is not supported, nor is anything else in the namespace 'http://www.springframework.org/schema/bean'. / Did you mean 'http://www.springframework.org/schema/beans'?",
  ],
]);
