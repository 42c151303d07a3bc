# A launch on Kubernetes, for the KubeRay operator 1.6 or later.
# VALIDATED OFFLINE ONLY: it has never run on a Kubernetes cluster. docs/cluster.md says how far
# the checks go. Fill in the values marked CHANGE, then:
#
#   kubectl apply -f rayjob.yaml
#   kubectl logs -f job/ralb-pipe

apiVersion: v1
kind: ConfigMap
metadata:
  name: ralb-pipe-grid
data:
  # Users' algorithms and small instances go here too, beside the grid.
  grid.yaml: |
    name: layouts
    instances: [builtin/25-9, builtin/35-5]
    layouts: [straight, u]
    algorithms: [anneal, pso]
    seeds: 30
    budget: {seconds: 10}
---
apiVersion: ray.io/v1
kind: RayJob
metadata:
  name: ralb-pipe
spec:
  # CHANGE: the bucket. The pods' disks go with the job.
  entrypoint: ralb-pipe launch /grid/grid.yaml --catalog s3://CHANGE/results
  shutdownAfterJobFinishes: true
  ttlSecondsAfterFinished: 600
  # KubeRay would build the cluster anew after any failure, even that of one run or a bad grid.
  # After a lost head, delete the job and apply it again: it makes the runs that the catalog lacks.
  backoffLimit: 0
  rayClusterSpec:
    # CHANGE: the version of Ray in the image.
    rayVersion: "2.61.0"
    enableInTreeAutoscaling: true
    authOptions:
      mode: token
    headGroupSpec:
      rayStartParams:
        # The head runs the launch and no solver, so that every run is timed on one kind of core.
        num-cpus: "0"
        disable-usage-stats: "true"
      template:
        spec:
          containers:
            - name: ray-head
              # CHANGE: rayproject/ray with Python 3.11 or later, plus ralb-pipe[cluster,cpsat].
              image: &image registry.example/CHANGE/ralb-pipe:latest
              # CHANGE: a Secret with AWS_ACCESS_KEY_ID, AWS_SECRET_ACCESS_KEY and AWS_REGION.
              # Only the head writes the catalog.
              envFrom:
                - secretRef: {name: ralb-pipe-s3}
              resources:
                requests: {cpu: "2", memory: 8Gi}
                limits: {cpu: "2", memory: 8Gi}
              volumeMounts:
                - {name: grid, mountPath: /grid, readOnly: true}
          volumes:
            - name: grid
              configMap: {name: ralb-pipe-grid}
    workerGroupSpecs:
      - groupName: solvers
        replicas: 0
        minReplicas: 0
        maxReplicas: 16
        rayStartParams: {}
        template:
          spec:
            containers:
              - name: ray-worker
                image: *image
                # Ray takes its cores from the limit. An equal request keeps times comparable.
                resources:
                  requests: {cpu: "8", memory: 16Gi}
                  limits: {cpu: "8", memory: 16Gi}
