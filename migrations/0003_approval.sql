-- What was approved. Submissions, returns and reopenings, with their comments, are in the audit trail.

create table revisions (
    id bigint generated always as identity primary key,
    year_id bigint not null references years,
    number integer not null check (number >= 1),
    submitted_by text not null,
    approved_by text not null,
    approved_at timestamptz not null default now(),
    -- Why the year was approved in spite of the warnings.
    reason text not null,
    warnings jsonb not null,
    -- The version of Kilnbook that computed it.
    program text not null,
    -- The version of the layout of `totals`, `snapshot` and the workings.
    format integer not null,
    -- JSON, kept as text so that it is read back exactly as it was written.
    totals text not null,
    snapshot text not null,
    unique (year_id, number),
    check (warnings = '[]' or reason <> '')
);

-- Most of a snapshot's size, and seldom read.
create table revision_workings (
    revision_id bigint not null references revisions,
    process_id bigint not null references processes,
    explanation text not null,
    primary key (revision_id, process_id)
);
create index on revision_workings (process_id);

create function refuse_revision_change() returns trigger language plpgsql as $$
begin
    raise exception 'an approved revision never changes' using errcode = 'insufficient_privilege';
end $$;

create trigger append_only before update or delete or truncate on revisions
    for each statement execute function refuse_revision_change();
create trigger append_only before update or delete or truncate on revision_workings
    for each statement execute function refuse_revision_change();

create function refuse_silent_reopening() returns trigger language plpgsql as $$
begin
    if not exists (select from audit where year_id = old.id and action = 'reopen' and at = now()) then
        raise exception 'an approved year is reopened only with a reason in the audit trail' using errcode = 'KB001';
    end if;
    return new;
end $$;

create trigger reopened before update of state on years
    for each row when (old.state = 'approved' and new.state <> 'approved') execute function refuse_silent_reopening();
