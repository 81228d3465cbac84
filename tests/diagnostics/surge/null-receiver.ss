list = child("Absent");
list.push(1);
