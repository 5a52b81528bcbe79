# Prometheus rules for a scrape job named "oneaccess". The thresholds are starting points.
# docs/monitoring.md#metrics explains each metric.
groups:
  - name: oneaccess-receiver
    rules:
      - alert: OneAccessReceiverDown
        expr: absent(up{job="oneaccess"} == 1)
        for: 1m
        labels: { severity: critical }
        annotations:
          summary: No replica answers. OneAccess does not retry, so changes are being lost.

      - alert: OneAccessDatabaseDown
        expr: oneaccess_database_up == 0
        for: 1m
        labels: { severity: critical }
        annotations:
          summary: The database is down, locked, full or read-only. Callbacks get code 500.

      - alert: OneAccessEventRefused
        expr: sum by (type, code) (increase(oneaccess_callbacks_total{code!="200",type!~"unknown|CHECK_URL"}[15m])) > 0
        labels: { severity: critical }
        annotations:
          summary: A {{ $labels.type }} got code {{ $labels.code }}. Fix the cause, and retry it in OneAccess.

      - alert: OneAccessRequestRefused
        expr: sum by (code) (increase(oneaccess_callbacks_total{code!="200",type="unknown"}[15m])) > 0
        labels: { severity: warning }
        annotations:
          summary: A request had a wrong token or an unknown type. It may have been OneAccess's.

      # The severity is the concern's own. The kinds that are left out have a rule of their own here.
      - alert: OneAccessConcern
        expr: max by (kind, severity) (oneaccess_concerns{kind!~"database|delivery-failed|handler-paused|reconciliation-.*"}) > 0
        for: 1m
        annotations:
          summary: A concern of the kind {{ $labels.kind }} needs a person. Run oneaccess-receiver status.

      - alert: OneAccessChatAlertFailed
        expr: max by (code) (oneaccess_alert_failed) == 1
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: The chat robot does not take alerts ({{ $labels.code }}). Run oneaccess-receiver status --send.

      - alert: OneAccessDeliveryFailed
        expr: max(oneaccess_deliveries{status="failed"}) > 0
        labels: { severity: critical }
        annotations:
          summary: A delivery has used its attempts. Retry or skip it in the console.

      - alert: OneAccessDeliveryLate
        expr: max(oneaccess_oldest_delivery_age_seconds{status="pending"}) > 15 * 60
        labels: { severity: warning }
        annotations:
          summary: A handler is over 15 minutes behind, so a leaver may still have access.

      - alert: OneAccessHandlerPaused
        expr: max by (handler) (oneaccess_handler_paused) == 1
        for: 30m
        labels: { severity: warning }
        annotations:
          summary: The handler {{ $labels.handler }} is still paused. Resume it in the console.

      - alert: OneAccessDirectoryDiffers
        expr: max(oneaccess_reconciliation_open_findings) > 0
        labels: { severity: warning }
        annotations:
          summary: The directory differs from OneAccess, so a leaver may have access. See the console.

      - alert: OneAccessReconciliationFailed
        expr: max(oneaccess_reconciliation_failed) == 1
        labels: { severity: warning }
        annotations:
          summary: The last reconciliation could not compare, or refused to apply. The console says why.

      - alert: OneAccessReconciliationStale
        expr: time() - max(oneaccess_reconciliation_last_success_timestamp_seconds != 0) > 2 * 86400
        labels: { severity: warning }
        annotations:
          summary: The directory was last compared with OneAccess over two days ago.

      - alert: OneAccessQuiet
        expr: time() - max(oneaccess_last_event_timestamp_seconds != 0) > 7 * 86400
        labels: { severity: warning }
        annotations:
          summary: No event has come for a week. Check the callback URL in OneAccess.

      - alert: OneAccessQueueLong
        expr: oneaccess_queue_depth > 200
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: Hundreds of events wait for their commit. At 1,000 the next is refused.

      - alert: OneAccessCallbacksSlow
        expr: histogram_quantile(0.99, sum by (le) (rate(oneaccess_callback_duration_seconds_bucket[5m]))) > 1
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: Callbacks take over a second. Look at the database and before-commit handlers.
