-- Reporting years and the records that belong to them.
--
-- Every record has a row for each year, so editing one year never changes another, and a permanent
-- identity that ties those rows together. Deleting only sets `deleted_at`. References between records
-- include the year, so none can point into another year.

create table years (
    id bigint generated always as identity primary key,
    enterprise_id bigint not null references enterprises,
    year integer not null check (year between 1990 and 2100),
    state text not null default 'draft' check (state in ('draft', 'submitted', 'approved')),
    -- Raised by every write to the year: equal stamps mean equal contents.
    stamp bigint not null default 1,
    -- Drawn anew with every stamp. Unlike a stamp it never comes round again, in any copy of the database.
    fingerprint uuid not null default gen_random_uuid(),
    unique (enterprise_id, year)
);

create function draw_fingerprint() returns trigger language plpgsql as $$
begin
    new.fingerprint := gen_random_uuid();
    return new;
end $$;

create trigger fingerprint before update on years for each row execute function draw_fingerprint();

create table identities (
    id bigint generated always as identity primary key,
    enterprise_id bigint not null references enterprises on delete cascade,
    kind text not null
);
create index on identities (enterprise_id);

create function refuse_write_to_approved_year() returns trigger language plpgsql as $$
begin
    -- The lock makes a write wait for an approval in progress, and an approval for the write.
    if 'approved' in (select state from years where id in (old.year_id, new.year_id) for share) then
        raise exception 'the reporting year is approved' using errcode = 'KB001';
    end if;
    return coalesce(new, old);
end $$;

create function refuse_change_of_approved_year() returns trigger language plpgsql as $$
begin
    raise exception 'the reporting year is approved' using errcode = 'KB001';
end $$;

create trigger frozen before delete or update of enterprise_id, year on years
    for each row when (old.state = 'approved') execute function refuse_change_of_approved_year();

create function refuse_truncating_approved_years() returns trigger language plpgsql as $$
begin
    if exists (select from years where state = 'approved') then
        raise exception 'the table holds approved reporting years' using errcode = 'KB001';
    end if;
    return null;
end $$;

-- Makes a table with a `year_id` refuse writes to approved years.
create procedure freeze_with_year(name regclass) language plpgsql as $$
begin
    execute format('create trigger frozen before insert or update or delete on %s
                    for each row execute function refuse_write_to_approved_year()', name);
    execute format('create trigger frozen_whole before truncate on %s
                    execute function refuse_truncating_approved_years()', name);
end $$;

-- Gives a table the columns, keys and trigger that every record has.
create procedure make_record(name regclass) language plpgsql as $$
begin
    execute format('alter table %s
        add id bigint generated always as identity primary key,
        add identity_id bigint not null references identities,
        add version integer not null default 1,
        add deleted_at timestamptz,
        add foreign key (year_id) references years on delete cascade,
        add unique (year_id, id),
        add unique (identity_id, year_id)', name);
    call freeze_with_year(name);
end $$;

create domain amount as double precision check (value >= 0 and value < 'infinity');
create domain percent as double precision check (value between 0 and 100);
create domain month as integer check (value between 1 and 12);

create table climates (
    year_id bigint not null,
    wind_m_s amount,
    wind_max_m_s amount,
    wind_p95_m_s amount,
    wet_days amount,
    dusting_days amount
);
call make_record('climates');
create unique index on climates (year_id) where deleted_at is null;

create table shops (
    year_id bigint not null,
    name text not null,
    production text
);
call make_record('shops');

create table sources (
    year_id bigint not null,
    shop_id bigint,
    number text not null,
    name text not null,
    kind text not null check (kind in ('stack', 'fugitive')),
    height_m amount,
    diameter_m amount,
    x1 double precision,
    y1 double precision,
    x2 double precision,
    y2 double precision,
    velocity_m_s amount,
    flow_m3_s amount,
    temperature_c double precision,
    commissioned_on date,
    retired_on date check (retired_on >= commissioned_on),
    foreign key (year_id, shop_id) references shops (year_id, id)
);
call make_record('sources');
create unique index on sources (year_id, number) where deleted_at is null;

create table processes (
    year_id bigint not null,
    source_id bigint not null,
    -- The process that this is a part of, such as the kiln of a gas balance.
    parent_id bigint,
    name text not null,
    method text not null,
    -- The method's own inputs, checked against its declaration.
    inputs jsonb not null check (jsonb_typeof(inputs) = 'object'),
    exclusive_group text,
    unconfirmed boolean not null,
    foreign key (year_id, source_id) references sources (year_id, id)
);
call make_record('processes');
alter table processes add foreign key (year_id, parent_id) references processes (year_id, id);
create index on processes (source_id);
create index on processes (parent_id);

create table kilns (
    year_id bigint not null,
    process_id bigint not null,
    product text not null check (product in ('clinker', 'lime')),
    type text not null check (type in ('rotary', 'other')),
    capacity_t_day amount not null,
    commissioned date not null,
    solid_or_liquid_since date,
    waste_since date,
    long_or_grate boolean not null,
    pulp_industry boolean not null,
    volume_basis text not null check (volume_basis in ('tests', 'balance')),
    foreign key (year_id, process_id) references processes (year_id, id)
);
call make_record('kilns');
create unique index on kilns (process_id) where deleted_at is null;

create table cleaners (
    year_id bigint not null,
    process_id bigint not null,
    stage integer not null check (stage >= 1),
    name text not null,
    efficiency_pct percent not null check (efficiency_pct < 100),
    max_efficiency_pct percent,
    down_hours amount,
    reused_pct percent,
    foreign key (year_id, process_id) references processes (year_id, id)
);
call make_record('cleaners');
create unique index on cleaners (process_id, stage) where deleted_at is null;

create table operations (
    year_id bigint not null,
    process_id bigint not null,
    product text,
    foreign key (year_id, process_id) references processes (year_id, id)
);
call make_record('operations');
create unique index on operations (process_id) where deleted_at is null;

create table operation_months (
    year_id bigint not null,
    operation_id bigint not null,
    month month not null,
    hours amount check (hours <= 744),
    output_t amount,
    primary key (operation_id, month),
    foreign key (year_id, operation_id) references operations (year_id, id) on delete cascade
);
call freeze_with_year('operation_months');

create table fuels (
    year_id bigint not null,
    name text not null,
    state text not null check (state in ('solid', 'liquid', 'gas')),
    waste boolean not null,
    heat_mj amount,
    ash_class text,
    binding amount check (binding <= 1),
    basis text check (basis in ('as_received', 'dry', 'daf')),
    c percent, h percent, s percent, n percent, o percent, a percent, w percent,
    ch4 percent, c2h6 percent, c3h8 percent, c4h10 percent, c5h12 percent, c6h14 percent, c2h4 percent,
    co percent, co2 percent, h2 percent, h2s percent, n2 percent, o2 percent
);
call make_record('fuels');

create table fuel_uses (
    year_id bigint not null,
    process_id bigint not null,
    fuel_id bigint not null,
    -- kg/h, or m³/h of gas; when null, quantity ÷ hours.
    rate amount,
    foreign key (year_id, process_id) references processes (year_id, id),
    foreign key (year_id, fuel_id) references fuels (year_id, id)
);
call make_record('fuel_uses');
create unique index on fuel_uses (process_id, fuel_id) where deleted_at is null;

create table fuel_use_months (
    year_id bigint not null,
    fuel_use_id bigint not null,
    month month not null,
    -- Tonnes, or thousands of m³ of gas.
    quantity amount not null,
    primary key (fuel_use_id, month),
    foreign key (year_id, fuel_use_id) references fuel_uses (year_id, id) on delete cascade
);
call freeze_with_year('fuel_use_months');

create table campaigns (
    year_id bigint not null,
    source_id bigint not null,
    date date not null,
    laboratory text,
    accreditation text,
    protocol text,
    covers_all_periods boolean not null,
    foreign key (year_id, source_id) references sources (year_id, id)
);
call make_record('campaigns');

create table tests (
    year_id bigint not null,
    campaign_id bigint not null,
    test integer not null,
    purpose text not null check (purpose in ('outlet', 'inlet', 'startup')),
    start time,
    minutes amount,
    excluded_because text,
    primary key (campaign_id, test),
    foreign key (year_id, campaign_id) references campaigns (year_id, id) on delete cascade
);
call freeze_with_year('tests');

create table ducts (
    year_id bigint not null,
    campaign_id bigint not null,
    test integer not null,
    duct integer not null,
    name text,
    o2_pct percent check (o2_pct < 21),
    flow_nm3_h amount,
    flow_m3_h amount,
    velocity_m_s amount,
    section_m2 amount,
    temperature_c double precision,
    pressure_kpa amount,
    h2o_pct percent,
    primary key (campaign_id, test, duct),
    foreign key (campaign_id, test) references tests on delete cascade
);
call freeze_with_year('ducts');

create table duct_concentrations (
    year_id bigint not null,
    campaign_id bigint not null,
    test integer not null,
    duct integer not null,
    -- An input of by.stack such as `no_ppm`, or a pollutant code of its `other_mg_nm3`.
    quantity text not null,
    is_other boolean not null,
    value amount not null,
    below_detection boolean not null,
    primary key (campaign_id, test, duct, quantity),
    foreign key (campaign_id, test, duct) references ducts on delete cascade
);
call freeze_with_year('duct_concentrations');

-- A test with its ducts, in the form that a campaign's record has them.
create view test_fields as
select campaign_id, test, jsonb_strip_nulls(jsonb_build_object(
    'purpose', purpose, 'start', start, 'minutes', minutes, 'excluded_because', excluded_because,
    'ducts', array(
        select to_jsonb(ducts) - array['year_id', 'campaign_id', 'test', 'duct'] || (
            select coalesce(jsonb_object_agg(quantity, reading) filter (where not is_other), '{}')
                || jsonb_build_object('other_mg_nm3', jsonb_object_agg(quantity, reading) filter (where is_other))
            from duct_concentrations found,
                lateral (select case when below_detection then to_jsonb('<' || value::text::numeric) else to_jsonb(value) end)
                    as shown (reading)
            where (found.campaign_id, found.test, found.duct) = (ducts.campaign_id, ducts.test, ducts.duct))
        from ducts where (ducts.campaign_id, ducts.test) = (tests.campaign_id, tests.test) order by duct)
)) as fields
from tests;
