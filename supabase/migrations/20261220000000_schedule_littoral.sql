-- Calls Littoral's drain in each minute in which work is due. `deno task deploy` runs this every
-- time, and stores the secrets that it needs in Vault. By hand, those are:
--   select vault.create_secret('https://<project>.supabase.co/functions/v1/littoral', 'littoral_url');
--   select vault.create_secret('<the value of CRON_SECRET>', 'littoral_cron_secret');
--   select vault.create_secret('<a region, if tasks are to run in one>', 'littoral_region');

-- Not IF NOT EXISTS, since Supabase hangs scripts of its own on each CREATE EXTENSION.
do $extensions$ begin
  if not exists (select from pg_extension where extname = 'pg_cron') then
    create extension pg_cron;
  end if;
  if not exists (select from pg_extension where extname = 'pg_net') then
    create extension pg_net with schema extensions;
  end if;
end $extensions$;

-- The job reads the secrets when it runs, so none is kept in cron.job or in its history.
select cron.schedule('littoral-drain', '* * * * *', $job$
  with cleaned as (
    -- Once an hour, since it reads the history of every job.
    delete from cron.job_run_details
    where extract(minute from now() at time zone 'UTC') = 0
      and jobid in (select jobid from cron.job where jobname = 'littoral-drain')
      and coalesce(end_time, start_time) < now() - interval '1 day'
  )
  select net.http_post(
    url := rtrim(address.decrypted_secret, '/') || '/cron/run',
    headers := jsonb_strip_nulls(jsonb_build_object(
      'Content-Type', 'application/json',
      'Authorization', 'Bearer ' || token.decrypted_secret,
      'x-region', (select decrypted_secret from vault.decrypted_secrets where name = 'littoral_region')
    )),
    body := '{}'::jsonb,
    timeout_milliseconds := 10000
  )
  from vault.decrypted_secrets address, vault.decrypted_secrets token
  where address.name = 'littoral_url' and token.name = 'littoral_cron_secret' and (
    exists (select from littoral.ir_queue where state = 'pending' and scheduled_at <= now() at time zone 'UTC')
    -- A running task's scheduled_at is the end of its lease.
    or exists (select from littoral.ir_queue where state = 'running' and scheduled_at <= now() at time zone 'UTC')
    or exists (select from littoral.ir_cron where active and next_call <= now() at time zone 'UTC')
  )
$job$);
