// Fastify answers an error with its `statusCode`.

export class Forbidden extends Error {
  readonly statusCode = 403;
}

export class NotFound extends Error {
  readonly statusCode = 404;
}

export class Conflict extends Error {
  readonly statusCode = 409;
}
