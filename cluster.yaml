# A Ray cluster on AWS for ralb-pipe: one head, and workers that come and go with the work.
# docs/cluster.md has the steps. Fill in the two values marked CHANGE, then:
#
#   pip wheel --no-deps -w dist .     # the code that every node will run
#   ray get-auth-token --generate
#   ray up cluster.yaml

cluster_name: ralb-pipe
max_workers: 16
upscaling_speed: 4.0
idle_timeout_minutes: 5

# `ray up` copies your token to the head, and the head to each worker. This needs Ray 2.61.
auth_mode: token

provider:
  type: aws
  # AWS_REGION, twice below, must be the region of the catalog's bucket.
  region: eu-west-1
  cache_stopped_nodes: false

auth:
  ssh_user: ubuntu

head_node_type: head
available_node_types:
  head:
    # The head runs the launch and no solver, so that every run is timed on one kind of core.
    resources: {CPU: 0}
    node_config:
      InstanceType: m7a.xlarge
      # CHANGE: Ubuntu 24.04 (amd64) in your region.
      ImageId: &image ami-CHANGE
      # CHANGE: a group that admits all traffic from itself, and SSH from your address alone.
      # Without one, Ray makes a group that opens SSH to the world.
      SecurityGroupIds: &groups [sg-CHANGE]
      BlockDeviceMappings:
        - DeviceName: /dev/sda1
          Ebs: {VolumeSize: 100}
  worker:
    min_workers: 0
    max_workers: 16
    resources: {CPU: 16}
    node_config:
      # In this family a vCPU is a whole core, so two runs never share one.
      InstanceType: c7a.4xlarge
      ImageId: *image
      SecurityGroupIds: *groups
      # A launch makes the runs of a reclaimed node again.
      InstanceMarketOptions: {MarketType: spot}
      BlockDeviceMappings:
        - DeviceName: /dev/sda1
          Ebs: {VolumeSize: 40}

file_mounts:
  ~/wheel: dist

# The head lists the versions that it installed, and workers, which may start days later, take those.
cluster_synced_files:
  - ~/versions.txt

initialization_commands: []
setup_commands:
  - cloud-init status --wait || true
  - sudo apt-get update && sudo apt-get install -y python3-venv
  - test -d ~/venv || python3 -m venv ~/venv
  - grep -q venv/bin ~/.bashrc || echo 'export PATH="$HOME/venv/bin:$PATH"' >> ~/.bashrc
  # A new wheel must replace an old one of the same version number.
  - ~/venv/bin/pip uninstall -y ralb-pipe
# Of several wheels, the one that was built last is installed.
head_setup_commands:
  - ~/venv/bin/pip install boto3 "$(ls -t ~/wheel/ralb_pipe-*.whl | head -1)[cluster,cpsat]"
  - ~/venv/bin/pip freeze --exclude ralb-pipe > ~/versions.txt
  # As below, for a launch from `ray attach` or `ray exec`.
  - >-
    grep -q AWS_REGION ~/.bashrc ||
    echo 'export AWS_EC2_METADATA_DISABLED=false AWS_REGION=eu-west-1' >> ~/.bashrc
worker_setup_commands:
  - ~/venv/bin/pip install -c ~/versions.txt "$(ls -t ~/wheel/ralb_pipe-*.whl | head -1)[cluster,cpsat]"

head_start_ray_commands:
  - ray stop
  # Jobs inherit the variables. The first lets a launch ask EC2 for the keys of the head's role,
  # which ralb-pipe otherwise never does. The role that `ray up` makes may use S3.
  - >-
    ulimit -n 65536; AWS_EC2_METADATA_DISABLED=false AWS_REGION=eu-west-1
    ray start --head --port=6379 --dashboard-host=127.0.0.1 --disable-usage-stats
    --autoscaling-config=~/ray_bootstrap_config.yaml
worker_start_ray_commands:
  - ray stop
  - ulimit -n 65536; ray start --address=$RAY_HEAD_IP:6379 --disable-usage-stats
