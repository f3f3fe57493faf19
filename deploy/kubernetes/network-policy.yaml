# nashnet's pods talk to each other and to the cluster's DNS, and to nothing else.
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
    - to:
        - namespaceSelector:
            matchLabels: {kubernetes.io/metadata.name: kube-system}
      ports:
        - {protocol: UDP, port: 53}
        - {protocol: TCP, port: 53}
