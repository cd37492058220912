# Merge into the robot's Nav2 parameters. docs/nav2.md gives the reason for each value.
controller_server:
  ros__parameters:
    controller_frequency: 20.0
    controller_plugins: ["Straight", "Curved", "Reverse"]
    goal_checker_plugins: ["StraightGoal", "CurvedGoal", "ReverseGoal"]

    # A spin and a short leg must not count as being stuck.
    progress_checker:
      plugin: "nav2_controller::SimpleProgressChecker"
      required_movement_radius: 0.1
      movement_time_allowance: 15.0

    # From Lyrical on, the search distance belongs to the path handler. Before, it is each follower's.
    PathHandler:
      plugin: "nav2_controller::FeasiblePathHandler"
      max_robot_pose_search_dist: 0.5

    # For a robot that can spin: it turns to face a path, and then drives it.
    Straight:
      plugin: "nav2_regulated_pure_pursuit_controller::RegulatedPurePursuitController"
      desired_linear_vel: 0.5
      lookahead_dist: 0.6
      use_velocity_scaled_lookahead_dist: false
      use_rotate_to_heading: true
      rotate_to_heading_min_angle: 0.1
      rotate_to_heading_angular_vel: 0.5
      max_angular_accel: 1.5
      allow_reversing: false
      use_regulated_linear_velocity_scaling: false
      use_cost_regulated_linear_velocity_scaling: false
      approach_velocity_scaling_dist: 0.25
      min_approach_linear_velocity: 0.05
      max_robot_pose_search_dist: 0.5
    StraightGoal:
      plugin: "nav2_controller::SimpleGoalChecker"
      stateful: true
      xy_goal_tolerance: 0.03
      yaw_goal_tolerance: 0.05

    # For arcs, and for a robot that cannot spin. If it might reverse, it would rock in a hairpin.
    Curved:
      plugin: "nav2_regulated_pure_pursuit_controller::RegulatedPurePursuitController"
      desired_linear_vel: 0.5
      lookahead_dist: 0.25
      use_velocity_scaled_lookahead_dist: false
      use_rotate_to_heading: false
      allow_reversing: false
      use_regulated_linear_velocity_scaling: false
      use_cost_regulated_linear_velocity_scaling: false
      approach_velocity_scaling_dist: 0.25
      min_approach_linear_velocity: 0.05
      max_robot_pose_search_dist: 0.5
    CurvedGoal:
      plugin: "nav2_controller::SimpleGoalChecker"
      stateful: true
      xy_goal_tolerance: 0.25
      yaw_goal_tolerance: 3.15

    # The same, for a path that is driven backwards.
    Reverse:
      plugin: "nav2_regulated_pure_pursuit_controller::RegulatedPurePursuitController"
      desired_linear_vel: 0.5
      lookahead_dist: 0.25
      use_velocity_scaled_lookahead_dist: false
      use_rotate_to_heading: false
      allow_reversing: true
      use_regulated_linear_velocity_scaling: false
      use_cost_regulated_linear_velocity_scaling: false
      approach_velocity_scaling_dist: 0.25
      min_approach_linear_velocity: 0.05
      max_robot_pose_search_dist: 0.5
    ReverseGoal:
      plugin: "nav2_controller::SimpleGoalChecker"
      stateful: true
      xy_goal_tolerance: 0.25
      yaw_goal_tolerance: 3.15
