apiVersion: batch/v1
kind: Job
metadata:
  name: nashnet-agents
spec:
  # Both are the number of players.
  completions: 8
  parallelism: 8
  backoffLimit: 100
  template:
    metadata:
      labels: {app.kubernetes.io/name: nashnet, app.kubernetes.io/component: agent}
    spec:
      restartPolicy: OnFailure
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
            - --advertise=$(POD_IP)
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
