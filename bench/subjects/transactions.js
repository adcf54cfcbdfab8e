// A transaction of two statements, on a PostgreSQL of its own that does not wait for its disk.
import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import pg from 'pg';
import { startPostgres } from '../../test/postgres/server.js';
import { nanosecondsEach } from '../timing.js';
import { importBuild } from '../build.js';

const ADD = 'update account set balance = balance + $2 where id = $1';
const BATCH = 20;

/** `transferOn` is given the pool, and gives the function to time. */
async function timeTransfers(transferOn) {
  const server = await startPostgres();
  const pool = new pg.Pool({ connectionString: server.url });
  await pool.query('create table account (id int primary key, balance int); insert into account values (1, 0), (2, 0)');
  const transfer = await transferOn(pool);
  let made = 0;
  const batch = async () => {
    for (let at = 0; at < BATCH; at++, made++) await transfer(1, 2);
  };
  while (made < 5000) await batch();
  const figure = await nanosecondsEach(BATCH, batch);
  const { rows } = await pool.query('select balance, xmin::text as transaction from account order by id');
  const { transaction } = rows[0];
  assert.deepEqual(rows, [
    { balance: -made, transaction },
    { balance: made, transaction },
  ]);
  await pool.end();
  await server.stop();
  return figure / 1000;
}

export const handWritten = () =>
  timeTransfers((pool) => async (from, to) => {
    const client = await pool.connect();
    try {
      await client.query('BEGIN');
      await client.query(ADD, [from, -1]);
      await client.query(ADD, [to, 1]);
      await client.query('COMMIT');
    } catch (error) {
      await client.query('ROLLBACK');
      throw error;
    } finally {
      client.release();
    }
  });

class Bank {
  db;

  async transfer(from, to) {
    await this.db.query(ADD, [from, -1]);
    await this.db.query(ADD, [to, 1]);
  }
}

const CONFIG = `
beans:
  transactionManager: { class: DataSourceTransactionManager, properties: { dataSource: { ref: pool } } }
  bank: { class: Bank, properties: { db: { ref: pool } } }
txAdvice: { id: tx, methods: [{ name: '*' }] }
aop: { advisors: [{ adviceRef: tx, pointcut: bean(bank) }] }
`;

export const ours = ({ folder }) =>
  timeTransfers(async (pool) => {
    const { loadContext } = await importBuild();
    const file = join(folder, 'transactions.yaml');
    writeFileSync(file, CONFIG);
    const bank = (await loadContext(file, { classes: { Bank }, overrides: { pool } })).getBean('bank');
    return (from, to) => bank.transfer(from, to);
  });

/** The peer has no adapter for plain pg, so this one does what the hand-written code does. */
function adapterOptions(pool) {
  return {
    getFallbackInstance: () => pool,
    async wrapWithTransaction(_options, work, setClient) {
      const client = await pool.connect();
      try {
        await client.query('BEGIN');
        setClient(client);
        const result = await work();
        await client.query('COMMIT');
        return result;
      } catch (error) {
        await client.query('ROLLBACK');
        throw error;
      } finally {
        client.release();
      }
    },
  };
}

export const peer = () =>
  timeTransfers(async (pool) => {
    await import('reflect-metadata');
    const { Transactional, TransactionHost } = await import('@nestjs-cls/transactional');
    const host = new TransactionHost({
      ...adapterOptions(pool),
      enableTransactionProxy: false,
      defaultTxOptions: {},
      extraProviderTokens: [],
    });
    class NestBank {
      async transfer(from, to) {
        await host.tx.query(ADD, [from, -1]);
        await host.tx.query(ADD, [to, 1]);
      }
    }
    const { prototype } = NestBank;
    const descriptor = Object.getOwnPropertyDescriptor(prototype, 'transfer');
    Transactional()(prototype, 'transfer', descriptor);
    Object.defineProperty(prototype, 'transfer', descriptor);
    const bank = new NestBank();
    return (from, to) => bank.transfer(from, to);
  });
