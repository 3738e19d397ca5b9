-- Records that belong to an enterprise and not to one of its years: permits and reduction plans.
-- They name a source by its permanent identity, and no approval freezes them.

-- Gives a table the columns and keys that every such record has.
create procedure make_enterprise_record(name regclass) language plpgsql as $$
begin
    execute format('alter table %s
        add id bigint generated always as identity primary key,
        add identity_id bigint not null unique references identities on delete cascade,
        add version integer not null default 1,
        add deleted_at timestamptz,
        add foreign key (enterprise_id) references enterprises on delete cascade,
        add unique (enterprise_id, id)', name);
end $$;

create table permits (
    enterprise_id bigint not null,
    number text not null,
    issued_by text,
    valid_from date not null,
    valid_to date not null check (valid_to >= valid_from)
);
call make_enterprise_record('permits');

create table permit_sources (
    enterprise_id bigint not null,
    permit_id bigint not null,
    source bigint not null references identities on delete cascade,
    foreign key (enterprise_id, permit_id) references permits (enterprise_id, id) on delete cascade
);
call make_enterprise_record('permit_sources');
create unique index on permit_sources (permit_id, source) where deleted_at is null;

-- A limit is either the whole site's or one source's.
create table permit_limits (
    permit_id bigint references permits on delete cascade,
    permit_source_id bigint references permit_sources on delete cascade,
    position integer not null,
    pollutant text not null,
    g_s amount,
    t_year amount,
    -- mg/m³, but ng/m³ of dioxins.
    concentration amount check (concentration > 0),
    check (num_nonnulls(permit_id, permit_source_id) = 1),
    unique (permit_id, pollutant),
    unique (permit_source_id, pollutant)
);

create view permit_limit_fields as
select permit_id, permit_source_id, position,
       json_build_object('pollutant', pollutant, 'g_s', g_s, 't_year', t_year, 'concentration', concentration) as fields
from permit_limits;

create table plans (
    enterprise_id bigint not null,
    source bigint not null references identities on delete cascade,
    key text not null,
    measure text not null,
    owner text not null,
    due date not null,
    cost amount,
    -- The concentration that the measure should bring, in the key's unit.
    expected amount,
    effect text,
    state text not null check (state in ('planned', 'under_way', 'done', 'cancelled')),
    done_on date,
    check ((state = 'done') = (done_on is not null))
);
call make_enterprise_record('plans');
