# nashnet's pods talk to each other and to DNS, and to nothing else.
# kubectl port-forward still reaches the monitor.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: nashnet
spec:
  podSelector:
    matchLabels: {app.kubernetes.io/name: nashnet}
  policyTypes: [Ingress, Egress]
  ingress:
    - from:
        - podSelector:
            matchLabels: {app.kubernetes.io/name: nashnet}
  egress:
    - to:
        - podSelector:
            matchLabels: {app.kubernetes.io/name: nashnet}
    # DNS may be a pod in any namespace, or a cache on the node; OpenShift's has port 5353.
    - ports:
        - {protocol: UDP, port: 53}
        - {protocol: TCP, port: 53}
        - {protocol: UDP, port: 5353}
        - {protocol: TCP, port: 5353}
