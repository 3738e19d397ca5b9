-- What-if scenarios. One starts from a year but is no part of it, so approval does not freeze it.

create table scenarios (
    id bigint generated always as identity primary key,
    base_year bigint not null references years on delete cascade,
    version integer not null default 1,
    name text not null,
    -- The changes, in order. They are checked against the year each time that they are applied.
    steps jsonb not null default '[]' check (jsonb_typeof(steps) = 'array')
);
create index on scenarios (base_year);
