// This file and what it imports are all that a configuration without schedules loads of them.
import type { Feature } from '../../../seam/index.js';
import { TASK_CODES } from './codes.js';
import type { TaskSections } from './document.js';
import { readAnnotationDriven, readExecutor, readScheduledTasks, readScheduler } from './xml.js';

export const TASK: Feature<TaskSections> = {
  namespace: 'task',
  sections: [
    {
      key: 'scheduled',
      element: 'task:scheduled-tasks',
      turn: 'after beans',
      repeats: 'joined',
      isSelfContained: true,
      readXml: readScheduledTasks,
      async declare(reader, { scheduled = [] }, { declarations }) {
        if (scheduled.length === 0) return;
        const { declareJobs } = await import('./declare.js');
        declareJobs(reader, scheduled, declarations);
      },
    },
    {
      key: 'taskAnnotationDriven',
      element: 'task:annotation-driven',
      turn: 'after beans',
      repeats: 'single',
      isSelfContained: true,
      readXml: readAnnotationDriven,
      async declare(reader, block, { declarations }) {
        const given = block.taskAnnotationDriven;
        if (!given) return;
        const { declareAnnotationDriven } = await import('./declare.js');
        const place = reader.positions.ofKey(block, 'taskAnnotationDriven');
        declareAnnotationDriven(reader, given === true ? {} : given, place, declarations);
      },
    },
  ],
  beanElements: { 'task:executor': readExecutor, 'task:scheduler': readScheduler },
  lazyBuiltIns: {
    names: /^(org\.springframework\.[\w.]+\.)?\w*Task(Lock|Executor|Scheduler)$/,
    load: async () => (await import('./built-ins.js')).TASK_BUILT_INS,
  },
  codes: TASK_CODES,
};
