# See docs/deploying.md.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization

resources:
  - coordinator.yaml
  - agents.yaml
  - network-policy.yaml

images:
  - name: nashnet
    newName: registry.example/nashnet # where you pushed the image
    newTag: latest

# Put your files in inputs/ and list every one that the scenario reads.
configMapGenerator:
  - name: nashnet-inputs
    files:
      - inputs/scenario.yaml
      - inputs/network.dot

# Make it with: nashnet keygen inputs/key
secretGenerator:
  - name: nashnet-key
    files:
      - inputs/key
