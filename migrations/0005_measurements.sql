-- Scanned protocols of campaigns.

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
