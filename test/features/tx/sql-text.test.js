import t from 'tap';
import { MYSQL_GRAMMAR, POSTGRES_GRAMMAR, SQLITE_GRAMMAR } from '../../../dist/features/tx/clients/sql/grammars.js';
import { controlOf, reachOf } from '../../../dist/features/tx/clients/sql/sql-text.js';

function verdict(sql, grammar) {
  try {
    return controlOf(sql, grammar)?.kind ?? reachOf(sql, grammar);
  } catch (error) {
    return error.code === 'BW_TRANSACTION_STATE' ? 'refused' : error;
  }
}

const CASES = [
  [
    'PostgreSQL',
    POSTGRES_GRAMMAR,
    {
      commit: ['/* a /* b */ */ commit', '-- a\rCOMMIT'],
      refused: [
        'select 1 as a$b$; commit; select 1 as c$b$',
        "select date'\\'; commit; select 'a'",
        'select 1 ` 2; commit; select 1 ` 2',
        "prepare transaction 'a'",
        'create function f() returns int begin atomic end; commit',
      ],
      ordinary: [
        '/* a /* b */ commit; */ select 1',
        'select $é$; commit; $é$',
        'select $a$ $A$; commit; $a$',
        "select e'a''\\'; commit'",
        'rollback to "a"',
        'select 1;',
      ],
      unusual: ['create function f() returns int begin atomic select 1; end', 'prepare transaction as select 1'],
      set: ['SET TRANSACTION ISOLATION LEVEL SERIALIZABLE;'],
    },
  ],
  [
    'MySQL',
    MYSQL_GRAMMAR,
    {
      commit: ['--\ncommit', '--\ta\ncommit', '/*!50000 commit */', '/* a /* b */ commit'],
      refused: [
        'select 1--1; commit',
        'create temporary sequence s',
        'set `autocommit` = 1',
        'select 1 as `a\\`; commit',
      ],
      ordinary: ['select 1 # a\r; commit', "select 'a\\'; commit'", 'ROLLBACK TO SAVEPOINT `a`'],
      unusual: ['create temporary table a (n int)', 'drop temporary table a'],
      'runs others': ['/* a */ call pay()', 'select 1; execute prepared'],
    },
  ],
  [
    'SQLite',
    SQLITE_GRAMMAR,
    {
      commit: ['/* a /* b */ commit', 'commit /* open'],
      refused: [
        "select 1 as [it's]; commit; select 'x'",
        'end transaction foo',
        'rollback transaction "to"',
        "select e'\\'; commit; select ''",
      ],
      ordinary: ['select 1 as [a; commit]', 'select 1 -- a\r; commit', 'rollback transaction a to b'],
      unusual: ['create trigger a after insert on b begin select case when 1 then 2 end; end'],
      begin: ['begin immediate'],
    },
  ],
];

for (const [database, grammar, byVerdict] of CASES) {
  t.test(`the reader knows the comments and quotes of ${database}`, async (t) => {
    for (const [expected, texts] of Object.entries(byVerdict))
      for (const sql of texts) t.equal(verdict(sql, grammar), expected, JSON.stringify(sql));
  });
}
