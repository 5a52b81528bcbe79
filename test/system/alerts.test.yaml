rule_files: [../../deploy/alerts.yaml]

# Each case lists every alert that fires at a time, so a false alarm fails it too.
tests:
  - name: a healthy receiver
    interval: 1m
    input_series:
      - { series: 'up{job="oneaccess"}', values: 1x60 }
      - { series: 'oneaccess_callbacks_total{type="DELETE_USER",code="200"}', values: 0+1x60 }
      - { series: 'oneaccess_callbacks_total{type="DELETE_USER",code="500"}', values: 0x60 }
      - { series: 'oneaccess_callbacks_total{type="CHECK_URL",code="401"}', values: 0+1x60 }
      - { series: 'oneaccess_deliveries{status="failed"}', values: 0x60 }
      - { series: 'oneaccess_oldest_delivery_age_seconds{status="pending"}', values: 60x60 }
      - { series: 'oneaccess_last_event_timestamp_seconds', values: 1x60 }
      - { series: 'oneaccess_database_up', values: 1x60 }
      - { series: 'oneaccess_reconciliation_last_success_timestamp_seconds', values: 0x60 }
      - { series: 'oneaccess_queue_depth', values: 0x57 500 0x2 }
      - { series: 'oneaccess_concerns{kind="mass-removal",severity="critical"}', values: 0x60 }
      - { series: 'oneaccess_alert_failed{code="45009"}', values: _x57 1x2 }
    promql_expr_test:
      - { expr: &firing 'count by (alertname) (ALERTS{alertstate="firing"})', eval_time: 59m }

  - name: the first refused delete, and the first wrong token
    interval: 1m
    input_series:
      - { series: 'up{job="oneaccess"}', values: 1x10 }
      - { series: 'oneaccess_callbacks_total{type="DELETE_USER",code="500"}', values: 0x5 1x5 }
      - { series: 'oneaccess_callbacks_total{type="unknown",code="401"}', values: 0x5 1x5 }
    promql_expr_test:
      - expr: *firing
        eval_time: 7m
        exp_samples:
          - { labels: '{alertname="OneAccessEventRefused"}', value: 1 }
          - { labels: '{alertname="OneAccessRequestRefused"}', value: 1 }

  - name: a concern fires once for all replicas, with its own severity, unless it has a rule of its own
    interval: 1m
    input_series:
      - { series: 'up{job="oneaccess"}', values: 1x10 }
      - {
          series: 'oneaccess_concerns{kind="leaver-overdue",severity="critical",instance="a"}',
          values: 1x10,
        }
      - {
          series: 'oneaccess_concerns{kind="leaver-overdue",severity="critical",instance="b"}',
          values: 1x10,
        }
      - { series: 'oneaccess_concerns{kind="review-failed",severity="warning"}', values: 1x10 }
      - { series: 'oneaccess_concerns{kind="handler-paused",severity="warning"}', values: 1x10 }
    promql_expr_test:
      - expr: count by (alertname, kind, severity) (ALERTS{alertstate="firing"})
        eval_time: 5m
        exp_samples:
          - {
              labels: '{alertname="OneAccessConcern",kind="leaver-overdue",severity="critical"}',
              value: 1,
            }
          - {
              labels: '{alertname="OneAccessConcern",kind="review-failed",severity="warning"}',
              value: 1,
            }

  - name: everything else that can be wrong
    interval: 1m
    input_series:
      - { series: 'up{job="oneaccess"}', values: 0x60 }
      - { series: 'oneaccess_deliveries{status="failed"}', values: 1x60 }
      - { series: 'oneaccess_oldest_delivery_age_seconds{status="pending"}', values: 0+60x60 }
      - { series: 'oneaccess_last_event_timestamp_seconds', values: -700000x60 }
      - { series: 'oneaccess_database_up', values: 0x60 }
      - { series: 'oneaccess_reconciliation_open_findings', values: 2x60 }
      - { series: 'oneaccess_reconciliation_failed', values: 1x60 }
      - { series: 'oneaccess_reconciliation_last_success_timestamp_seconds', values: -200000x60 }
      - { series: 'oneaccess_handler_paused{handler="crm"}', values: 1x60 }
      - { series: 'oneaccess_queue_depth', values: 300x60 }
      - { series: 'oneaccess_alert_failed{code="93000"}', values: 1x60 }
      - { series: 'oneaccess_callback_duration_seconds_bucket{le="1"}', values: 0x60 }
      - { series: 'oneaccess_callback_duration_seconds_bucket{le="2.5"}', values: 0+9x60 }
      - { series: 'oneaccess_callback_duration_seconds_bucket{le="+Inf"}', values: 0+9x60 }
    promql_expr_test:
      - expr: *firing
        eval_time: 59m
        exp_samples:
          - { labels: '{alertname="OneAccessReceiverDown"}', value: 1 }
          - { labels: '{alertname="OneAccessDatabaseDown"}', value: 1 }
          - { labels: '{alertname="OneAccessDeliveryFailed"}', value: 1 }
          - { labels: '{alertname="OneAccessDeliveryLate"}', value: 1 }
          - { labels: '{alertname="OneAccessQuiet"}', value: 1 }
          - { labels: '{alertname="OneAccessDirectoryDiffers"}', value: 1 }
          - { labels: '{alertname="OneAccessReconciliationFailed"}', value: 1 }
          - { labels: '{alertname="OneAccessReconciliationStale"}', value: 1 }
          - { labels: '{alertname="OneAccessHandlerPaused"}', value: 1 }
          - { labels: '{alertname="OneAccessChatAlertFailed"}', value: 1 }
          - { labels: '{alertname="OneAccessQueueLong"}', value: 1 }
          - { labels: '{alertname="OneAccessCallbacksSlow"}', value: 1 }
