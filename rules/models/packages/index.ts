import type { PackageLibrary } from "../model.js";
import { ASYNC_MUTEX } from "./async-mutex.js";
import { COMLINK } from "./comlink.js";
import { DRIZZLE } from "./drizzle.js";
import { EXPRESS } from "./express.js";
import { HONO } from "./hono.js";
import { IMMER } from "./immer.js";
import { KNEX } from "./knex.js";
import { KYSELY } from "./kysely.js";
import { MONGODB } from "./mongodb.js";
import { MYSQL2 } from "./mysql2.js";
import { NODE_FETCH } from "./node-fetch.js";
import { OPENTELEMETRY } from "./opentelemetry.js";
import { PDFJS } from "./pdfjs.js";
import { PG } from "./pg.js";
import { PISCINA } from "./piscina.js";
import { PLAYWRIGHT } from "./playwright.js";
import { PRISMA } from "./prisma.js";
import { PUPPETEER } from "./puppeteer.js";
import { RXJS } from "./rxjs.js";
import { TYPEORM } from "./typeorm.js";
import { UNDICI } from "./undici.js";

export const PACKAGES: readonly PackageLibrary[] = [
  ASYNC_MUTEX,
  COMLINK,
  DRIZZLE,
  EXPRESS,
  HONO,
  IMMER,
  KNEX,
  KYSELY,
  MONGODB,
  MYSQL2,
  NODE_FETCH,
  OPENTELEMETRY,
  PDFJS,
  PG,
  PISCINA,
  PLAYWRIGHT,
  PRISMA,
  PUPPETEER,
  RXJS,
  TYPEORM,
  UNDICI,
];
