apiVersion: batch/v1
kind: Job
metadata:
  name: nashnet-agents
spec:
  # Both are the number of players, or of workers if the scenario sets runtime.workers.
  completions: 8
  parallelism: 8
  # Each agent has a limit of its own. One that is evicted or deleted has not failed.
  completionMode: Indexed
  backoffLimitPerIndex: 20
  podFailurePolicy:
    rules:
      - action: Ignore
        onPodConditions: [{type: DisruptionTarget, status: "True"}]
      - action: Ignore
        onExitCodes: {operator: In, values: [143]}
      - action: FailIndex
        onExitCodes: {operator: In, values: [2]}
  template:
    metadata:
      labels: {app.kubernetes.io/name: nashnet, app.kubernetes.io/component: agent}
    spec:
      restartPolicy: Never
      automountServiceAccountToken: false
      securityContext:
        runAsNonRoot: true
        fsGroup: 10001
        seccompProfile: {type: RuntimeDefault}
      containers:
        # No probe: the coordinator's heartbeats watch the agents.
        - name: agent
          image: nashnet
          args:
            - agent
            - --coordinator=nashnet-coordinator:5555
            - --advertise=[$(POD_IP)]
            - --key=/secret/key
            - --wait=600
          env:
            - name: POD_IP
              valueFrom:
                fieldRef: {fieldPath: status.podIP}
          resources:
            requests: {cpu: 100m, memory: 32Mi}
            limits: {memory: 256Mi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: key, mountPath: /secret, readOnly: true}
      volumes:
        - name: key
          secret: {secretName: nashnet-key, defaultMode: 0440}
