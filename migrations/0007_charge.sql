-- What the emissions charge is worked out from. No rates ship: an enterprise's administrator enters them.

create table charge_rates (
    enterprise_id bigint not null,
    pollutant text,
    hazard_class smallint check (hazard_class between 1 and 4),
    rate numeric not null check (rate >= 0),
    multiplier numeric check (multiplier >= 1),
    valid_from date not null,
    valid_to date check (valid_to >= valid_from),
    basis text,
    check (num_nonnulls(pollutant, hazard_class) = 1)
);
call make_enterprise_record('charge_rates');
create unique index on charge_rates (enterprise_id, pollutant, hazard_class, valid_from) nulls not distinct
    where deleted_at is null;

create table hazard_classes (
    enterprise_id bigint not null,
    pollutant text not null,
    class smallint not null check (class between 1 and 4)
);
call make_enterprise_record('hazard_classes');
create unique index on hazard_classes (enterprise_id, pollutant) where deleted_at is null;
