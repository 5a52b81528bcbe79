-- An application's own tables, as handlers.mjs expects them. Yours will have more columns.
CREATE TABLE users (
  id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
  username text NOT NULL,
  email text,
  name text,
  active boolean NOT NULL DEFAULT true
);

CREATE UNIQUE INDEX users_username ON users (lower(username));
CREATE UNIQUE INDEX users_email ON users (lower(email));

CREATE TABLE user_roles (
  user_id bigint NOT NULL REFERENCES users ON DELETE CASCADE,
  role text NOT NULL,
  PRIMARY KEY (user_id, role)
);
