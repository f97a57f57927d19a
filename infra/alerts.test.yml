# Cases for `promtool test rules`. A series has one value a minute, and "1x3" is four ones.
rule_files: [alerts.yml]
evaluation_interval: 1m

tests:
  - name: A gap that lasts gives one alert, however many workers report it
    interval: 1m
    input_series:
      - series: 'gridworkers_book_status{instance="a", exchange="EPEX", delivery_area="TTG", status="gap"}'
        values: 0 1x3 0x3
      - series: 'gridworkers_book_status{instance="b", exchange="EPEX", delivery_area="TTG", status="gap"}'
        values: 0 1x3 0x3
      - series: 'gridworkers_book_status{instance="a", exchange="EPEX", delivery_area="TTG", status="live"}'
        values: 1 0x3 1x3
    alert_rule_test:
      - { alertname: BookGap, eval_time: 1m, exp_alerts: [] }
      - alertname: BookGap
        eval_time: 2m
        exp_alerts:
          - exp_labels: { severity: critical, exchange: EPEX, delivery_area: TTG }
            exp_annotations:
              summary: EPEX/TTG waits for a missing update
              runbook: docs/alerts.md#bookgap
      - { alertname: BookSilent, eval_time: 4m, exp_alerts: [] }
      - { alertname: BookClock, eval_time: 4m, exp_alerts: [] }
      - { alertname: BookGap, eval_time: 5m, exp_alerts: [] }

  - name: The last word of a process that has ended is forgotten
    interval: 1m
    input_series:
      - series: 'gridworkers_book_status{instance="a", exchange="EPEX", delivery_area="TTG", status="gap"}'
        values: 1x2
      - series: 'gridworkers_book_status{instance="b", exchange="EPEX", delivery_area="TTG", status="gap"}'
        values: _x3 0x5
    alert_rule_test:
      - alertname: BookGap
        eval_time: 2m
        exp_alerts:
          - exp_labels: { severity: critical, exchange: EPEX, delivery_area: TTG }
            exp_annotations:
              summary: EPEX/TTG waits for a missing update
              runbook: docs/alerts.md#bookgap
      - { alertname: BookGap, eval_time: 5m, exp_alerts: [] }

  - name: A book in the future
    interval: 1m
    input_series:
      - series: 'gridworkers_book_status{instance="a", exchange="EPEX", delivery_area="TTG", status="clock"}'
        values: 0 1x3 0
    alert_rule_test:
      - { alertname: BookClock, eval_time: 0m, exp_alerts: [] }
      - alertname: BookClock
        eval_time: 2m
        exp_alerts:
          - exp_labels: { severity: critical, exchange: EPEX, delivery_area: TTG }
            exp_annotations:
              summary: EPEX/TTG is dated in the future, and refuses messages
              runbook: docs/alerts.md#bookclock
      - { alertname: BookClock, eval_time: 5m, exp_alerts: [] }

  - name: A short silence passes, and a long one does not
    interval: 1m
    input_series:
      - series: 'gridworkers_book_status{instance="a", exchange="EPEX", delivery_area="TTG", status="silent"}'
        values: 1 1 0 1x3
    alert_rule_test:
      - { alertname: BookSilent, eval_time: 2m, exp_alerts: [] }
      - alertname: BookSilent
        eval_time: 5m
        exp_alerts:
          - exp_labels: { severity: warning, exchange: EPEX, delivery_area: TTG }
            exp_annotations:
              summary: EPEX/TTG gets no snapshots or updates
              runbook: docs/alerts.md#booksilent

  - name: The last worker stops reporting
    interval: 1m
    input_series:
      - series: 'gridworkers_worker_up{instance="a", worker="orderbooks"}'
        values: 1x2
      - series: 'gridworkers_worker_up{instance="b", worker="clearing"}'
        values: 1x5
    alert_rule_test:
      - { alertname: NoWorker, eval_time: 7m, exp_alerts: [] }
      - alertname: NoWorker
        eval_time: 8m
        exp_alerts:
          - exp_labels: { severity: critical }
            exp_annotations:
              summary: No worker reports
              runbook: docs/alerts.md#noworker

  - name: Only a queue with messages needs a consumer
    interval: 1m
    input_series:
      - series: 'gridworkers_queue_messages{instance="a", queue="clearing-request"}'
        values: 3x5
      - series: 'gridworkers_queue_consumers{instance="a", queue="clearing-request"}'
        values: 0x3 1 1
      - series: 'gridworkers_queue_messages{instance="a", queue="ranking-request"}'
        values: 0x5
      - series: 'gridworkers_queue_consumers{instance="a", queue="ranking-request"}'
        values: 0x5
    alert_rule_test:
      - alertname: QueueWithoutConsumer
        eval_time: 2m
        exp_alerts:
          - exp_labels: { severity: critical, queue: clearing-request }
            exp_annotations:
              summary: Messages wait in clearing-request, and no worker consumes it
              runbook: docs/alerts.md#queuewithoutconsumer
      - { alertname: QueueWithoutConsumer, eval_time: 4m, exp_alerts: [] }
      - { alertname: DeadLetters, eval_time: 2m, exp_alerts: [] }

  - name: A queue that grows, beside one that drains and one that is short
    interval: 1m
    input_series:
      - series: 'gridworkers_queue_messages{instance="a", queue="orderbook-update"}'
        values: 0+200x10
      - series: 'gridworkers_queue_messages{instance="a", queue="orderbook-snapshot"}'
        values: 5000-200x10
      - series: 'gridworkers_queue_messages{instance="a", queue="clearing-request"}'
        values: 0+1x10
    alert_rule_test:
      - { alertname: QueueGrowing, eval_time: 4m, exp_alerts: [] }
      - alertname: QueueGrowing
        eval_time: 7m
        exp_alerts:
          - exp_labels: { severity: warning, queue: orderbook-update }
            exp_annotations:
              summary: orderbook-update fills faster than the workers empty it
              runbook: docs/alerts.md#queuegrowing

  - name: Dead letters have an alert of their own
    interval: 1m
    input_series:
      - series: 'gridworkers_queue_messages{instance="a", queue="border-request-dead"}'
        values: 0 1x4
      - series: 'gridworkers_queue_consumers{instance="a", queue="border-request-dead"}'
        values: 0x5
    alert_rule_test:
      - { alertname: DeadLetters, eval_time: 0m, exp_alerts: [] }
      - alertname: DeadLetters
        eval_time: 1m
        exp_alerts:
          - exp_labels: { severity: warning, queue: border-request-dead }
            exp_annotations:
              summary: border-request-dead holds messages that got no outcome
              runbook: docs/alerts.md#deadletters
      - { alertname: QueueWithoutConsumer, eval_time: 4m, exp_alerts: [] }

  - name: A burst in the outbox passes, and a backlog does not
    interval: 1m
    input_series:
      - series: 'gridworkers_outbox_backlog{instance="a"}'
        values: 5000 20 2000x4
    alert_rule_test:
      - { alertname: OutboxBacklog, eval_time: 3m, exp_alerts: [] }
      - alertname: OutboxBacklog
        eval_time: 5m
        exp_alerts:
          - exp_labels: { severity: warning }
            exp_annotations:
              summary: Stored events are not reaching the broker
              runbook: docs/alerts.md#outboxbacklog

  - name: The first failure counts, and so does a later one
    interval: 1m
    input_series:
      - series: 'gridworkers_messages_total{instance="a", type="clearing-request", outcome="request-failed"}'
        values: _x2 1x9 2x9
      - series: 'gridworkers_messages_total{instance="a", type="orderbook-update", outcome="request-skipped"}'
        values: 0+50x21
    alert_rule_test:
      - { alertname: RequestsFailing, eval_time: 1m, exp_alerts: [] }
      - alertname: RequestsFailing
        eval_time: 2m
        exp_alerts:
          - exp_labels: { severity: warning, type: clearing-request }
            exp_annotations:
              summary: Messages of type clearing-request failed in the last 5 minutes
              runbook: docs/alerts.md#requestsfailing
      - { alertname: RequestsFailing, eval_time: 10m, exp_alerts: [] }
      - alertname: RequestsFailing
        eval_time: 13m
        exp_alerts:
          - exp_labels: { severity: warning, type: clearing-request }
            exp_annotations:
              summary: Messages of type clearing-request failed in the last 5 minutes
              runbook: docs/alerts.md#requestsfailing
      - { alertname: RequestsFailing, eval_time: 20m, exp_alerts: [] }
