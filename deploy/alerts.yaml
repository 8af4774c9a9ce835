# Prometheus rules, for coordinators scraped under the job name packhunt.
groups:
  - name: packhunt
    rules:
      - alert: PackhuntDown
        expr: up{job="packhunt"} == 0 or absent(up{job="packhunt"})
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: A coordinator does not answer. Its clients keep their results until one does.
      - alert: PackhuntStoreFailing
        expr: packhunt_store_up == 0 or rate(packhunt_store_failures_total[5m]) > 0.1
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: The store fails. Look at the database and the free disk space.
      - alert: PackhuntLedgerShrank
        expr: max(packhunt_ledger_entries) < max(max_over_time(packhunt_ledger_entries[1d] offset 5m))
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: The ledger is shorter than it was. Stop the coordinators and compare it with a saved audit.
      - alert: PackhuntSlow
        expr: histogram_quantile(0.99, sum by (le) (rate(packhunt_call_seconds_bucket[5m]))) > 1
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: One call in a hundred takes over a second.
      - alert: PackhuntShedding
        expr: sum(rate(packhunt_calls_shed_total[5m])) > 0.05 * sum(rate(packhunt_call_seconds_count[5m]))
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: Over 5% of calls are turned away for load.
      - alert: PackhuntNoResults
        expr: sum(rate(packhunt_reports_total[30m])) == 0 and sum(packhunt_leased_units) > 0
        for: 30m
        labels: {severity: warning}
        annotations:
          summary: Units are out, but no result has come back.
      - alert: PackhuntVolunteerBlocked
        expr: increase(packhunt_volunteers_blocked_total[1h]) > 0
        labels: {severity: info}
        annotations:
          summary: A replay caught a volunteer. Several at once suggest a client build that computes differently.
