beans:
  job: { class: ./src/job.js#Job }
