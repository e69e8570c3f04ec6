# Both hooks run the lhp on the PATH, once a commit, on the whole project. They run whatever the commit holds, because
# pre-commit shows no deleted file to a hook, and deleting one can break a project. docs/install.md has the recipes.
- id: lhp-validate
  name: lhp validate
  description: Check the project for errors
  entry: lhp validate
  language: system
  pass_filenames: false
  always_run: true
  stages: [pre-commit, pre-merge-commit, pre-push, manual]
  minimum_pre_commit_version: 3.2.0

- id: lhp-generate-check
  name: lhp generate --check
  description: Check that the generated files are up to date, for dev unless the args name another environment
  entry: lhp generate --check --env dev
  language: system
  pass_filenames: false
  always_run: true
  stages: [pre-commit, pre-merge-commit, pre-push, manual]
  minimum_pre_commit_version: 3.2.0
