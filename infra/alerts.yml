# Prometheus alert rules for GridWorkers. Each `runbook` is the section of the manual that says what to do.
#
# Metrics come by OTLP, once a minute by default, and nothing marks the series of a process that has ended.
# So the rules read each gauge over 150 s: that bridges one lost export, and then forgets the process.
# Every process reports the same books and queues, so the rules take the highest value, not the sum.
groups:
  - name: gridworkers-books
    rules:
      - alert: BookGap
        expr: max by (exchange, delivery_area) (last_over_time(gridworkers_book_status{status="gap"}[150s])) == 1
        for: 1m
        labels:
          severity: critical
        annotations:
          summary: "{{ $labels.exchange }}/{{ $labels.delivery_area }} waits for a missing update"
          runbook: docs/alerts.md#bookgap

      - alert: BookClock
        expr: max by (exchange, delivery_area) (last_over_time(gridworkers_book_status{status="clock"}[150s])) == 1
        for: 1m
        labels:
          severity: critical
        annotations:
          summary: "{{ $labels.exchange }}/{{ $labels.delivery_area }} is dated in the future, and refuses messages"
          runbook: docs/alerts.md#bookclock

      - alert: BookSilent
        expr: max by (exchange, delivery_area) (last_over_time(gridworkers_book_status{status="silent"}[150s])) == 1
        for: 2m
        labels:
          severity: warning
        annotations:
          summary: "{{ $labels.exchange }}/{{ $labels.delivery_area }} gets no snapshots or updates"
          runbook: docs/alerts.md#booksilent

  - name: gridworkers-workers
    rules:
      - alert: NoWorker
        expr: absent_over_time(gridworkers_worker_up[150s])
        labels:
          severity: critical
        annotations:
          summary: No worker reports
          runbook: docs/alerts.md#noworker

      - alert: QueueWithoutConsumer
        expr: |
          max by (queue) (last_over_time(gridworkers_queue_messages{queue!~".*-dead"}[150s])) > 0
          and max by (queue) (last_over_time(gridworkers_queue_consumers[150s])) == 0
        for: 1m
        labels:
          severity: critical
        annotations:
          summary: "Messages wait in {{ $labels.queue }}, and no worker consumes it"
          runbook: docs/alerts.md#queuewithoutconsumer

      - alert: QueueGrowing
        expr: |
          max by (queue) (last_over_time(gridworkers_queue_messages{queue!~".*-dead"}[150s])) > 100
          and max by (queue) (deriv(gridworkers_queue_messages[5m])) > 0
        for: 5m
        labels:
          severity: warning
        annotations:
          summary: "{{ $labels.queue }} fills faster than the workers empty it"
          runbook: docs/alerts.md#queuegrowing

      - alert: DeadLetters
        expr: max by (queue) (last_over_time(gridworkers_queue_messages{queue=~".*-dead"}[150s])) > 0
        labels:
          severity: warning
        annotations:
          summary: "{{ $labels.queue }} holds messages that got no outcome"
          runbook: docs/alerts.md#deadletters

      - alert: OutboxBacklog
        expr: max(last_over_time(gridworkers_outbox_backlog[150s])) > 1000
        for: 3m
        labels:
          severity: warning
        annotations:
          summary: Stored events are not reaching the broker
          runbook: docs/alerts.md#outboxbacklog

      # A counter appears with its first failure, which `increase` cannot see. The second line finds that one.
      - alert: RequestsFailing
        expr: |
          count by (type) (
            increase(gridworkers_messages_total{outcome="request-failed"}[5m]) > 0
            or (gridworkers_messages_total{outcome="request-failed"} unless gridworkers_messages_total offset 5m)
          )
        labels:
          severity: warning
        annotations:
          summary: "Messages of type {{ $labels.type }} failed in the last 5 minutes"
          runbook: docs/alerts.md#requestsfailing
