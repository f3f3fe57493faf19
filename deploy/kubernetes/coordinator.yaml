apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: nashnet-runs
spec:
  accessModes: [ReadWriteOnce]
  resources:
    requests: {storage: 1Gi}
---
apiVersion: v1
kind: Service
metadata:
  name: nashnet-coordinator
spec:
  selector: {app.kubernetes.io/name: nashnet, app.kubernetes.io/component: coordinator}
  ports:
    - {name: control, port: 5555, targetPort: control}
    - {name: monitor, port: 8717, targetPort: monitor}
---
apiVersion: batch/v1
kind: Job
metadata:
  name: nashnet-coordinator
spec:
  backoffLimit: 6
  # A verdict or bad input ends the job. After anything else, a new pod resumes the run, and only
  # a crash counts against the limit.
  podFailurePolicy:
    rules:
      - action: Ignore
        onPodConditions: [{type: DisruptionTarget, status: "True"}]
      - action: Ignore
        onExitCodes: {operator: In, values: [143]}
      - action: FailJob
        onExitCodes: {operator: In, values: [1, 2, 3]}
  template:
    metadata:
      labels: {app.kubernetes.io/name: nashnet, app.kubernetes.io/component: coordinator}
    spec:
      restartPolicy: Never
      automountServiceAccountToken: false
      securityContext:
        runAsNonRoot: true
        fsGroup: 10001
        seccompProfile: {type: RuntimeDefault}
      containers:
        # No probe: the monitor does not answer during a long computation.
        - name: coordinator
          image: nashnet
          command: [start-or-resume]
          args:
            - /runs/run
            - --listen=[::]:5555
            - --monitor=[::]:8717
            - --key=/secret/key
            - --wait=600
            - --
            - /inputs/scenario.yaml
          ports:
            - {name: control, containerPort: 5555}
            - {name: monitor, containerPort: 8717}
          resources:
            requests: {cpu: 250m, memory: 128Mi}
            limits: {memory: 2Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: runs, mountPath: /runs}
            - {name: inputs, mountPath: /inputs, readOnly: true}
            - {name: key, mountPath: /secret, readOnly: true}
      volumes:
        - name: runs
          persistentVolumeClaim: {claimName: nashnet-runs}
        - name: inputs
          configMap: {name: nashnet-inputs}
        - name: key
          secret: {secretName: nashnet-key, defaultMode: 0440}
