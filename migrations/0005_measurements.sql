-- Scanned protocols, monitor archives and imports.

create table protocol_files (
    id bigint generated always as identity primary key,
    year_id bigint not null,
    campaign_id bigint not null,
    name text not null,
    content bytea not null,
    foreign key (year_id, campaign_id) references campaigns (year_id, id) on delete cascade
);
create index on protocol_files (campaign_id);
call freeze_with_year('protocol_files');

-- How a stack's archive is read.
create table monitors (
    year_id bigint not null,
    source_id bigint not null,
    period_minutes integer not null check (1440 % period_minutes = 0),
    off_o2_pct percent not null,
    prefer text not null check (prefer in ('fuller', 'archive', 'campaigns')),
    foreign key (year_id, source_id) references sources (year_id, id)
);
call make_record('monitors');
create unique index on monitors (source_id) where deleted_at is null;

-- A monitor's readings as they were imported. Checks on each row would slow an import, so the table
-- has no foreign keys: `check_readings` does their work once for a statement.
create table readings (
    year_id bigint not null,
    source_id bigint not null,
    -- On the plant's clock.
    time timestamp not null,
    import_id bigint not null,
    flow_nm3_h double precision,
    o2_pct double precision,
    dust_mg_nm3 double precision,
    no_ppm double precision,
    no2_ppm double precision,
    co_ppm double precision,
    so2_ppm double precision,
    -- As the monitor stated it: 0 running, 1 start-up, 2 invalid, 3 off.
    status smallint not null,
    impossible boolean not null,
    -- Already at 10 % O2, with no O2 to undo that with.
    corrected boolean not null,
    flow_corrected boolean not null,
    -- By pollutant code.
    other_mg_nm3 jsonb,
    primary key (source_id, time)
);

create function check_readings() returns trigger language plpgsql as $$
declare
    owner record;
begin
    for owner in select distinct year_id, source_id from changed loop
        if 'approved' in (select state from years where id = owner.year_id for share) then
            raise exception 'the reporting year is approved' using errcode = 'KB001';
        end if;
        if tg_op <> 'DELETE' and not exists (select from sources where (year_id, id) = (owner.year_id, owner.source_id)) then
            raise foreign_key_violation using message = 'readings of a source that their year does not have';
        end if;
    end loop;
    return null;
end $$;

create trigger frozen_insert after insert on readings referencing new table as changed
    for each statement execute function check_readings();
create trigger frozen_delete after delete on readings referencing old table as changed
    for each statement execute function check_readings();
create trigger frozen_update before update on readings
    for each row execute function refuse_write_to_approved_year();
create trigger frozen_whole before truncate on readings execute function refuse_truncating_approved_years();

create function delete_readings_of_source() returns trigger language plpgsql as $$
begin
    delete from readings where source_id = old.id;
    return null;
end $$;

create trigger with_readings after delete on sources for each row execute function delete_readings_of_source();

-- What the readings come to. Both are rebuilt in the transaction that changes the readings or their settings.
create table archive_days (
    year_id bigint not null,
    source_id bigint not null,
    day date not null,
    totals json not null,
    periods json not null,
    primary key (source_id, day),
    foreign key (year_id, source_id) references sources (year_id, id) on delete cascade
);
alter table archive_days alter periods set storage external;
call freeze_with_year('archive_days');

create table archives (
    year_id bigint not null,
    source_id bigint not null,
    summary json not null,
    primary key (year_id, source_id),
    foreign key (year_id, source_id) references sources (year_id, id) on delete cascade
);
alter table archives alter summary set storage external;
call freeze_with_year('archives');

-- Uploaded files, from their review to their undoing. What they wrote is in the year's own tables.
create table imports (
    id bigint generated always as identity primary key,
    year_id bigint not null references years on delete cascade,
    kind text not null,
    file_name text not null,
    user_login text not null,
    state text not null default 'uploading'
        check (state in ('uploading', 'reading', 'review', 'applying', 'done', 'undone')),
    -- The user's answers about the file.
    choices json not null,
    -- How the file was read, and what it would change or did.
    outcome json,
    -- From 0 to 1, and when the server working on it last said so.
    progress real not null default 0,
    touched_at timestamptz not null default now()
);
create index on imports (year_id, id);

-- A file in pieces, until it is imported or abandoned.
create table upload_chunks (
    import_id bigint not null references imports on delete cascade,
    number integer not null,
    content bytea not null,
    primary key (import_id, number)
);
alter table upload_chunks alter content set storage external;

-- The readings that an import replaced, for undoing it.
create table replaced_readings (
    replaced_by bigint not null references imports on delete cascade,
    like readings,
    primary key (replaced_by, source_id, time)
);

-- What an enterprise's users said that their columns, status words and stack names mean.
create table import_mappings (
    enterprise_id bigint not null references enterprises on delete cascade,
    kind text not null,
    mappings json not null,
    primary key (enterprise_id, kind)
);
