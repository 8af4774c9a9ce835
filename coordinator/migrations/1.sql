-- Each `doc` is the row's JSON, as in a backup. Other columns repeat what queries need of it.

-- One row. Its lock orders the ledger's entries.
CREATE TABLE ledger_head (
    only_row   boolean PRIMARY KEY DEFAULT true CHECK (only_row),
    public_key text   NOT NULL,
    length     bigint NOT NULL,
    hash       text   NOT NULL
);

CREATE TABLE ledger (
    number   bigint PRIMARY KEY,
    instance text NOT NULL,
    -- The volunteer who sent it; null for an import.
    sender   text,
    -- The entry without its packing.
    doc      text NOT NULL,
    line     text NOT NULL
);
CREATE INDEX ledger_by_instance ON ledger (instance, number);
CREATE INDEX ledger_by_sender ON ledger (sender, number);

-- One row: the first unit number that no replica has reserved.
CREATE TABLE unit_numbers (
    only_row boolean PRIMARY KEY DEFAULT true CHECK (only_row),
    next     bigint NOT NULL
);
INSERT INTO unit_numbers (next) VALUES (1);

CREATE TABLE volunteers (id bigint PRIMARY KEY, folded_name text NOT NULL UNIQUE, doc text NOT NULL) WITH (fillfactor = 50);
CREATE TABLE boards (instance text COLLATE "C" PRIMARY KEY, doc text NOT NULL) WITH (fillfactor = 50);
CREATE TABLE pools (instance text PRIMARY KEY, doc text NOT NULL);
CREATE TABLE invitations (hash text PRIMARY KEY);

CREATE TABLE jobs (
    id       bigint PRIMARY KEY,
    instance text     NOT NULL,
    stage    smallint NOT NULL,
    holder   bigint,
    request  bigint   NOT NULL,
    -- The volunteer whose result is being checked.
    claimant bigint,
    work_ms  bigint   NOT NULL,
    expires  bigint   NOT NULL,
    doc      text     NOT NULL
);
CREATE INDEX jobs_by_expiry ON jobs (stage, expires);
CREATE INDEX jobs_by_holder ON jobs (holder);
